import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { cardsOf } from '../../src/autofill/config/wiring.js';
import { WatchdogSetup } from '../../src/autofill/io/modbus/watchdog-setup.js';
import { newPlantState, Plant } from '../../src/autofill/plant/plant.js';
import { Random } from '../../src/common/random.js';
import { ModbusBench } from '../../src/simulation/modbus-bench.js';
import { variedSetup } from '../../src/simulation/site.js';

const setup = variedSetup(1);
const [{ valve, sensor, position }] = setup.array.detectors;
const cards = cardsOf(setup);

async function started() {
  const plant = new Plant(setup, newPlantState(setup, 1));
  const bench = new ModbusBench(setup, plant);
  await bench.start();
  async function write(...outputs) {
    bench.io.write(outputs);
    await bench.settle();
  }
  /** Each step is a quarter of a second on the bench's clock. */
  async function pass(steps) {
    for (let step = 0; step < steps; step++) {
      plant.advance(60);
      await bench.settle();
    }
  }
  return { plant, bench, io: bench.io, write, pass };
}

describe('the Modbus bench', () => {
  it('carries writes to the plant and readings back within one settling', async () => {
    const { plant, bench, io, write } = await started();
    await write(valve);
    expect(plant.coil(valve)).toBe(true);
    plant.inject({ kind: 'SHORT', on: 'position', id: position });
    await bench.settle();
    expect([Math.abs(io.millivolts(sensor)) <= 2, io.ageMs(sensor)]).toEqual([true, 0]);
    await write();
    expect(plant.coil(valve)).toBe(false);
  });

  it("keeps the verdicts, readings and coils in step with the plant's faults, in any order", async () => {
    const { plant, bench, io, write } = await started();
    const random = new Random(5);
    const pick = (list) => list[Math.floor(random.between(0, list.length))];
    const wires = cards.flatMap((card) => card.wires);
    const outputs = wires.filter(({ kind }) => kind === 'relay');
    for (let round = 0; round < 300; round++) {
      const kind = pick(['LINK', 'MISSING', 'MISSING', 'FAILED', 'FAILED', ...Array(8).fill('')]);
      if (kind === 'LINK') plant.inject({ kind, on: 'nothing', id: 0 });
      else if (kind) plant.inject({ kind, on: 'card', id: pick(cards).address });
      else plant.mend(() => pick([true, false]));
      if (pick([true, false, false])) bench.restartModule(pick(outputs).card);
      plant.advance(1);
      await bench.settle();
      const works = ({ card }) => plant.cardStatus(card) === 'OK';
      expect(io.cards().map(({ status }) => status)).toEqual(cards.map(({ address }) => plant.cardStatus(address)));
      expect(wires.filter((wire) => io.works(wire) !== works(wire))).toEqual([]);
      expect(wires.filter((wire) => wire.kind === 'adc' && works(wire) === (io.millivolts(wire) === null))).toEqual([]);
      expect(outputs.filter((wire) => plant.coil(wire) && !works(wire))).toEqual([]);
      const wanted = outputs.filter((wire) => works(wire) && random.between(0, 1) < 0.1);
      await write(...wanted);
      expect(outputs.filter((wire) => plant.coil(wire))).toEqual(wanted);
      expect([bench.unarmed(), io.takeStrayOutputs()]).toEqual([[], []]);
    }
  });

  it('has a restarted module armed again, so that a cut link shuts its valve', async () => {
    const { plant, bench, write } = await started();
    await write(valve);
    bench.restartModule(valve.card);
    expect(plant.coil(valve)).toBe(false);
    await bench.settle();
    expect(plant.coil(valve)).toBe(true);
    plant.inject({ kind: 'LINK', on: 'nothing', id: 0 });
    await bench.settle();
    expect(plant.coil(valve)).toBe(false);
  });

  it('names a module that a broken driver leaves unarmed for 30 s', async () => {
    const { bench, pass } = await started();
    bench.restartModule(valve.card);
    await pass(130);
    expect(bench.unarmed()).toEqual([]);
    const never = vi.spyOn(WatchdogSetup.prototype, 'dueMs', 'get').mockReturnValue(Infinity);
    onTestFinished(() => never.mockRestore());
    bench.restartModule(valve.card);
    await pass(120);
    expect(bench.unarmed()).toEqual([]);
    await pass(1);
    expect(bench.unarmed()).toEqual([valve.card]);
  });

  it('has an output that comes on by itself shut and reported', async () => {
    const { plant, bench, io } = await started();
    plant.setCoil(valve, true);
    await bench.settle();
    expect([plant.coil(valve), io.takeStrayOutputs().length]).toEqual([false, 1]);
  });

  it('shuts the valves on a stop, and leaves the plant alone once it is closed', async () => {
    const [stopped, closed] = [await started(), await started()];
    await stopped.write(valve);
    expect([await stopped.io.stop(), stopped.plant.coil(valve)]).toEqual([[], false]);
    closed.bench.close();
    await closed.write(valve);
    expect(closed.plant.coil(valve)).toBe(false);
  });
});
