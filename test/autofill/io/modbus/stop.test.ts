import { describe, expect, it } from 'vitest';
import { coilWrites, LINE, MODULE, relay, startedStand, virtualStand, weld } from '../../../support/virtual-modbus.js';

describe('a stop', () => {
  it('shuts the open outputs first, reads them back, and closes the connection', async () => {
    const stand = await startedStand();
    await stand.open(10);
    await stand.pass(10);
    stand.forget();
    const stopping = stand.io.stop();
    stand.io.write([relay(0)]);
    expect(await stand.finish(stopping)).toEqual({ result: [], tookMs: 0 });
    expect(coilWrites(stand.unit)).toEqual(['10+1 off', '0+3 off', '5+2 off']);
    expect([stand.connections[0].isOpen, stand.io.stop() === stopping]).toEqual([false, true]);
  });

  it('shuts the outputs even if the driver was never started', async () => {
    const stand = virtualStand();
    stand.unit.coils[0] = 1;
    expect([(await stand.finish(stand.io.stop())).result, stand.unit.on()]).toEqual([[], []]);
  });

  it('undoes a write that was on its way, and takes no order from the cycle', async () => {
    const stand = await startedStand();
    stand.unit.script = () => ({ afterMs: 100 });
    await stand.open(0);
    stand.forget();
    const { result } = await stand.finish(stand.io.stop());
    expect([result, coilWrites(stand.unit), stand.unit.on()]).toEqual([[], ['0+3 off', '5+2 off', '10+1 off'], []]);
    expect(stand.unit.requests.map(({ code }) => code)).toEqual([15, 15, 5, 1]);
  });

  it('does not trust a read-back that was on its way', async () => {
    const stand = await startedStand();
    stand.unit.script = ({ code }) => (code === 1 ? { afterMs: 100 } : undefined);
    await stand.pass(260);
    stand.unit.coils[1] = 1;
    await stand.finish(stand.io.stop());
    expect(stand.unit.on()).toEqual([]);
  });

  it('gives up on a valve that stays on after 3 s, and names it', async () => {
    const stand = await startedStand();
    await stand.open(0, 1);
    weld(stand.unit, 1, 1);
    expect(await stand.finish(stand.io.stop())).toEqual({
      result: ['position 2 valve (B000/1) is still on'],
      tookMs: 3000,
    });
  });

  it('says what it could not check on a module that is gone', async () => {
    const stand = await startedStand();
    await stand.open(0);
    stand.refusal = 'connection refused';
    stand.connections[0].close();
    expect(await stand.finish(stand.io.stop())).toEqual({
      result: [
        `position 1 valve (B000/0) may still be on, as it cannot be read back from ${MODULE}`,
        `5 outputs of ${MODULE} could not be checked`,
      ],
      tookMs: 3000,
    });
  });

  it.each([
    [400, []],
    [1500, [expect.stringContaining('could not be checked')]],
  ])('allows up to 7 s for a module that takes coils one by one, in %i ms each', async (afterMs, lines) => {
    const stand = await startedStand({ timeoutMs: 2000 });
    stand.unit.script = ({ code }) =>
      code === 15 ? () => Buffer.of(1, 0x8f, 1) : { afterMs: code === 5 ? afterMs * 1.5 : 10 };
    const { result, tookMs } = await stand.finish(stand.io.stop());
    expect(result).toEqual(lines);
    expect(tookMs).toBeGreaterThan(lines.length ? 7000 : 3000);
  });

  it('goes on beyond 3 s for one slow module of a line, though some of its outputs are done with', async () => {
    const onLine = (unit) => ({ link: LINE, unit });
    const stand = await startedStand({ cards: { relay: onLine(1), adc: onLine(2) }, timeoutMs: 2000 });
    await stand.open(0, 1, 2, 5, 6);
    stand.unit.script = ({ code, first }) => {
      if (code === 1) return undefined;
      return first === 0 ? 4 : { afterMs: 1100, exception: code === 15 ? 1 : undefined };
    };
    const { result, tookMs } = await stand.finish(stand.io.stop());
    // Six slow writes: the run of coils 5 and 6, and then coils 1, 2, 5, 6 and 10 alone.
    expect([result, stand.unit.on(), tookMs]).toEqual([['position 1 valve (B000/0) is still on'], [0], 6 * 1100]);
  });

  it('reports an output that has no place on any module', async () => {
    const stand = await startedStand({
      cards: { input: null },
      amend: ({ array }) => (array.exhaustValves = [{ card: 1, channel: 0 }]),
    });
    expect((await stand.finish(stand.io.stop())).result).toEqual([
      'exhaust valve 0 could not be shut: no [[io.card]] table in site.toml',
    ]);
  });
});
