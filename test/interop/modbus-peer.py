"""A pymodbus module: `modbus-peer.py tcp PORT` or `modbus-peer.py rtu DEVICE`. It prints its coils when they change."""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock as Block
from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext
from pymodbus.framer.rtu_framer import ModbusRtuFramer
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer


class Coils(Block):
    def setValues(self, address, values):
        super().setValues(address, values)
        print("on", [number for number, on in enumerate(self.values) if on], flush=True)


async def main(kind, where):
    module = ModbusSlaveContext(
        ir=Block(0, [(-600 - number) & 0xFFFF for number in range(16)]),
        di=Block(0, [False, False, True] + [False] * 13),
        co=Coils(0, [True] * 4 + [False] * 12),
        zero_mode=True,
    )
    context = ModbusServerContext(slaves={1: module}, single=False)
    if kind == "tcp":
        server = ModbusTcpServer(context, address=("127.0.0.1", int(where)))
        asyncio.create_task(server.serve_forever())
        await server.serving
    else:
        server = ModbusSerialServer(context, ModbusRtuFramer, port=where, baudrate=19200, ignore_missing_slaves=True)
        await server.start()
    print("ready", flush=True)
    await asyncio.Event().wait()


asyncio.run(main(*sys.argv[1:]))
