import { describe, expect, it } from 'vitest';
import { isTemperatureSettling } from '../../../src/autofill/cycle/warmth.js';
import { ADC, Bench, DRY, LIQUID } from '../../support/cycle.js';

const pt100s = [{ position: 1, card: ADC, channel: 13, kelvinPerMv: 0.1, kelvinAtZeroMv: 0 }];
const kinds = (bench) => bench.alarms.map(({ kind }) => kind);

/** Detector 1 has a PT100 that has been reading 90 K. Only a test that says so gets extra fills. */
function cold(settings = {}, array = {}) {
  const bench = new Bench({ settings: { pt100s, pt100FillAboveK: 500, ...settings }, ...array });
  bench.kelvin = (kelvin, seconds = 5, stepS = 1) => {
    bench.read('pt100', 10 * kelvin);
    bench.wait(seconds, stepS);
  };
  bench.kelvin(90);
  return bench;
}

describe('a spike on a PT100', () => {
  it.each([120, 200, 700, 10])('to %i K starts nothing and raises nothing, however it is timed', (kelvin) => {
    for (let phase = 0; phase < 8; phase++) {
      const bench = cold({ pt100FillAboveK: 105 });
      bench.wait(phase / 4, 0.25);
      bench.kelvin(kelvin, 1.75, 0.25);
      expect([bench.open, bench.alarms]).toEqual([[], []]);
      bench.kelvin(90, 6, 0.25);
      expect([bench.records, bench.open, bench.alarms]).toEqual([[], [], []]);
    }
  });

  it('downwards ends no alarm', () => {
    const bench = cold();
    bench.kelvin(200);
    bench.kelvin(90, 1);
    expect(kinds(bench)).toEqual(['TOO_WARM', 'HALF_WARM']);
  });

  it('only holds a fill that falls due back until it is over', () => {
    const bench = cold();
    bench.skip(3594);
    bench.kelvin(200, 1);
    expect([bench.flags(1), bench.flags(2), bench.records]).toEqual([
      ['PRESENT'],
      ['PURGING', 'PRESENT', 'SCHEDFILL'],
      [],
    ]);
    bench.kelvin(90, 0);
    expect(bench.flags(1)).toContain('PURGING');
  });

  it('that is read again and again from a stalled module is not believed', () => {
    const bench = cold();
    const takenMs = bench.time.monoMs;
    bench.ageMs = () => bench.time.monoMs - takenMs;
    bench.kelvin(200, 10);
    expect(bench.alarms).toEqual([]);
  });
});

describe('a temperature that lasts', () => {
  it('is believed after two seconds, as far as all of its readings go', () => {
    const bench = cold();
    bench.kelvin(200, 1);
    bench.kelvin(120, 0);
    expect(bench.alarms).toEqual([]);
    bench.wait(1);
    expect(kinds(bench)).toEqual(['TOO_WARM']);
  });

  it.each([
    ['TOO_WARM', 115],
    ['HALF_WARM', 140],
  ])('raises %s above %i K, and ends it 2 K lower', (flag, limitK) => {
    const bench = cold();
    const flagged = [0, 0.5, -1.5, -2].map(
      (excessK) => (bench.kelvin(limitK + excessK), bench.flags(1).includes(flag)),
    );
    expect(flagged).toEqual([false, true, true, false]);
  });

  it('goes no further than the nearest reading, also when a later one is higher', () => {
    const bench = cold();
    bench.kelvin(120, 1);
    bench.kelvin(200, 1);
    expect(kinds(bench)).toEqual(['TOO_WARM']);
  });

  it('starts an extra fill above its limit, and not at it', () => {
    const bench = cold({ pt100FillAboveK: 105 });
    bench.kelvin(105);
    expect(bench.open).toEqual([]);
    bench.kelvin(105.5);
    expect(bench.open).toEqual(['inlet A', 'outlet A']);
  });

  it('starts no fill on an OVERFULL detector, as that would clear the alarm', () => {
    const bench = cold({ pt100FillAboveK: 105 });
    bench.splash(1);
    bench.kelvin(106);
    expect([bench.open, bench.records, kinds(bench)]).toEqual([[], [], ['OVERFULL']]);
  });

  it('starts no fill once the PT100 is broken or cannot be read', () => {
    for (const spoil of [(bench) => bench.kelvin(700), (bench) => ((bench.silent = true), bench.step())]) {
      const bench = cold({ pt100FillAboveK: 105 });
      bench.contact('key', true);
      bench.kelvin(110);
      spoil(bench);
      bench.ask('switches', { enableKey: false });
      expect([bench.state.manual, bench.open]).toEqual([false, []]);
    }
  });

  it('keeps a simulation on short steps only while it is about to be believed', () => {
    const bench = cold();
    const settling = (position = 1) => isTemperatureSettling(bench.settings, bench.detector(position));
    const seen = [settling(2), settling()];
    for (const kelvin of [100, 120, 150, 90]) {
      bench.kelvin(kelvin, 0);
      seen.push(settling());
      bench.wait(5);
    }
    bench.restartAt('2026-01-12T07:10:00Z');
    seen.push(settling());
    bench.kelvin(700);
    expect([...seen, settling()]).toEqual([false, false, false, true, true, true, true, false]);
  });
});

describe('a PT100 lead', () => {
  it.each([
    [59.9, true],
    [60, false],
    [350, false],
    [350.1, true],
  ])('that reads %d K is broken: %s', (kelvin, broken) => {
    const bench = cold();
    bench.kelvin(kelvin);
    expect([bench.flags(1).includes('WARN_PT100'), bench.detector(1).kelvin]).toEqual([broken, broken ? null : kelvin]);
  });

  it('that is loose is warned of, until it has been sound for two seconds', () => {
    const bench = cold();
    bench.kelvin(120);
    for (const kelvin of [700, 120, 700, 120]) bench.kelvin(kelvin, 1, 0.5);
    expect(kinds(bench)).toEqual(['WARN_PT100']);
    bench.wait(1);
    expect(kinds(bench)).toEqual(['TOO_WARM']);
  });

  it('that is taken out of the site file takes its alarms along', () => {
    const bench = cold();
    bench.kelvin(200);
    bench.settings = { ...bench.settings, pt100s: [] };
    bench.step();
    expect([bench.alarms, bench.detector(1).thermometer]).toEqual([[], null]);
  });
});

describe('a half-warm crystal', () => {
  it('misses its preset and gets no extra fill, while its neighbour is filled', () => {
    const bench = cold({ pt100FillAboveK: 105 }, { refillDelayMin: 5 });
    bench.kelvin(200);
    bench.skipToFill(1);
    expect(bench.records).toMatchObject([{ position: 1, status: 'MISSED_FILL', reason: 'its crystal was half warm' }]);
    bench.splash('A');
    expect(bench.open).toEqual(['2', 'inlet A', 'inlet B', 'outlet B']);
  });

  it('has its retry once the reading is cold again', () => {
    const bench = cold({}, { refillDelayMin: 1 });
    bench.ask('fill', [1]);
    bench.kelvin(200, 600, 30);
    expect([bench.open, bench.outcomes(1)]).toEqual([[], ['FILL_ABTD']]);
    bench.kelvin(90);
    expect(bench.flags(1)).toEqual(['PURGING', 'PRESENT']);
  });

  it('still waits after CLEAR, a restart and the loss of its PT100', () => {
    const bench = cold();
    bench.kelvin(200);
    bench.ask('clear', [1]);
    bench.kelvin(700);
    bench.restartAt('2026-01-12T07:59:59Z');
    bench.wait(2);
    expect(bench.outcomes(1)).toEqual(['MISSED_FILL']);
  });

  it('is not filled in the first seconds after a start', () => {
    const bench = cold();
    bench.mv.set(13, 2000);
    bench.restartAt('2026-01-12T08:00:00Z');
    expect(bench.flags(1)).toEqual(['PRESENT']);
  });

  it("is filled on a person's word, which lapses when it warms by 10 K more", () => {
    const bench = cold();
    bench.kelvin(200);
    expect(bench.ask('fill', [1]).refused).toEqual([{ position: 1, reason: expect.stringContaining('half warm') }]);
    bench.ask('fill', [1], { evenIfWarm: true });
    bench.wait(5);
    bench.kelvin(170);
    bench.kelvin(180);
    expect([kinds(bench), bench.open]).toEqual([['TOO_WARM'], ['inlet A', 'outlet A']]);
    bench.kelvin(181);
    expect([bench.outcomes(1), bench.open]).toEqual([['FILL_ABTD'], []]);
  });

  it('is filled on a word that is given before the reading is believed', () => {
    const bench = cold();
    bench.kelvin(200, 0);
    bench.ask('fill', [1], { evenIfWarm: true });
    bench.wait(10);
    expect(bench.open).toEqual(['inlet A', 'outlet A']);
  });

  it('needs a new word after AVOID, and takes UNAVOID in a bias shutdown for one', () => {
    const bench = cold();
    bench.kelvin(200);
    bench.ask('fill', [1], { evenIfWarm: true });
    bench.ask('avoid', [1]);
    bench.wait(5);
    expect(bench.alarms).toEqual([]);
    bench.ask('unavoid', [1]);
    expect(bench.flags(1)).toContain('HALF_WARM');
    bench.contact(1, true);
    bench.ask('unavoid', [1]);
    bench.wait(5);
    expect(bench.ask('fill', [1]).done).toEqual([1]);
  });
});

describe('a reading that repeats one value', () => {
  const frozen = (bench) =>
    bench.alarms
      .filter(({ kind }) => kind.endsWith('FROZEN'))
      .map(({ kind, positions, subject }) => `${kind} ${subject ?? positions}`);
  const ALL = ['FROZEN 1,2,3', 'PT100_FROZEN 1', 'FROZEN A', 'FROZEN B'];

  it('is frozen after the set time, through CLEAR and a restart, until it changes', () => {
    const bench = cold({ frozenAfterMin: 1 });
    bench.wait(54);
    expect(frozen(bench)).toEqual([]);
    bench.wait(1);
    expect(frozen(bench)).toEqual(ALL);
    expect([bench.flags(1), bench.flags('A')]).toEqual([
      ['WARNING', 'PRESENT', 'FROZEN', 'PT100_FROZEN'],
      ['WARNING', 'FROZEN'],
    ]);
    bench.ask('clear', [1, 2, 3]);
    bench.silent = true;
    bench.restartAt('2026-01-12T07:10:00Z');
    bench.silent = false;
    bench.step();
    expect(frozen(bench)).toEqual(ALL);
    for (const sensor of [2, 'A']) bench.read(sensor, DRY + 1);
    bench.kelvin(90.1, 58);
    expect(frozen(bench)).toEqual(['FROZEN 1,3', 'FROZEN B']);
  });

  it('is not frozen on fewer than thirty repeats, however far apart', () => {
    const bench = new Bench({ presets: [], settings: { frozenAfterMin: 1 } });
    bench.wait(29 * 600, 600);
    expect(frozen(bench)).toEqual([]);
    bench.step();
    expect(frozen(bench)).toContain('FROZEN 1,2,3');
  });

  it('is timed from its last change', () => {
    const bench = cold({ frozenAfterMin: 1 });
    bench.wait(100);
    bench.read(1, DRY + 1);
    bench.wait(59);
    expect(bench.flags(1)).not.toContain('FROZEN');
  });

  it('is timed anew after a restart', () => {
    const bench = cold({ frozenAfterMin: 1 });
    bench.wait(40);
    bench.kelvin(91, 0);
    bench.read(1, DRY + 1);
    bench.wait(10);
    bench.restartAt('2026-01-12T07:10:00Z');
    bench.wait(59);
    expect(frozen(bench)).toEqual([]);
    bench.wait(1);
    expect(frozen(bench)).toEqual(ALL);
  });

  it('is not frozen when it is out of range, avoided, or the check is off', () => {
    const bench = cold({ frozenAfterMin: 1 });
    bench.ask('avoid', [3]);
    bench.read(2, 7000);
    bench.kelvin(700, 100);
    expect(frozen(bench)).toEqual(['FROZEN 1', 'FROZEN A']);
    bench.settings = { ...bench.settings, frozenAfterMin: 0 };
    bench.read(3, LIQUID);
    expect(frozen(bench)).toEqual([]);
  });
});
