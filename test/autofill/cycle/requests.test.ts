import { describe, expect, it } from 'vitest';
import { presentDetectors } from '../../../src/autofill/cycle/state.js';
import { Bench, LIQUID } from '../../support/cycle.js';

const give =
  (...kinds) =>
  (bench) =>
    kinds.forEach((kind) => bench.ask(kind, [1]));
const hours = (...all) => all.map((hour) => 60 * hour);

describe('a request', () => {
  it.each([
    ['insert', {}, give(), 'already occupied'],
    ['fill', {}, give('avoid', 'remove'), 'empty'],
    ['fill', {}, give('avoid'), 'avoided (UNAVOID first)'],
    ['fill', {}, give('fill'), 'already being filled'],
    ['delay', { minutes: 5 }, give('avoid'), 'avoided'],
    ['delay', { minutes: 5 }, (bench) => bench.ask('preset', [1], { times: [] }), 'no fill is scheduled'],
    [
      'delay',
      { minutes: 21 },
      (bench) => bench.ask('delay', [1], { minutes: 40 }),
      'already delayed by 40 min, and the limit is 60',
    ],
    ['preset', { add: true, times: hours(1, 2, 3, 4, 5, 6) }, give(), 'that would make 7 presets, and the limit is 6'],
    ['cancel', {}, give(), 'no fill is running, delayed or asked for'],
    ['remove', {}, give(), 'not avoided (AVOID first)'],
    ['remove', {}, (bench) => (bench.openValves(1), bench.ask('avoid', [1])), 'its valve is still closing'],
  ])('%s %j is refused, and changes nothing', (kind, more, prepare, reason) => {
    const bench = new Bench();
    prepare(bench);
    const { config, next } = bench.detector(1);
    expect(bench.ask(kind, [1], more)).toEqual({ done: [], refused: [{ position: 1, reason }] });
    expect(bench.detector(1)).toMatchObject({ config, next });
  });

  it('for a position that is not wired is refused', () => {
    expect(new Bench().ask('fill', [9]).refused).toEqual([{ position: 9, reason: 'not wired in this configuration' }]);
  });

  it.each([
    ['AVOID', ['avoid', 'remove'], false],
    ['UNAVOID', ['unavoid', 'remove'], true],
  ])('to REMOVE is refused in the same step as %s', (_, kinds, startsAvoided) => {
    const bench = new Bench();
    if (startsAvoided) bench.ask('avoid', [1]);
    bench.step(kinds.map((kind) => ({ to: 'detectors', positions: [1], action: { kind } })));
    expect(bench.detector(1).config.present).toBe(true);
  });

  it('sets the threshold of a detector or a manifold, which then judges its sensor', () => {
    const bench = new Bench();
    bench.ask('threshold', [1], { mv: -450 });
    bench.step([7, 0].map((index) => ({ to: 'manifold', index, referenceMv: -460 })));
    bench.ask('fill', [1]);
    for (const sensor of ['A', 1]) {
      bench.read(sensor, -400);
      bench.wait(2);
    }
    expect([bench.outcomes(1), bench.state.manifolds[1].config.referenceMv]).toEqual([['OK'], -100]);
    expect([bench.detector(1).config.maxFillS, bench.state.manifolds[0].config.maxPurgeS]).toEqual([600, 300]);
  });

  it('adds presets in order and once each, and plans none for an avoided detector', () => {
    const bench = new Bench();
    bench.ask('avoid', [2]);
    bench.ask('preset', [1, 2], { add: true, times: hours(20, 7.5, 8, 3) });
    expect(bench.detector(2).config.presets).toEqual(hours(3, 7.5, 8, 20));
    expect([bench.nextFill(1), bench.nextFill(2)]).toEqual(['2026-01-12T07:30', null]);
  });

  it('sets the time of the next fill while one is running', () => {
    const bench = new Bench();
    bench.ask('fill', [1]);
    bench.ask('fill', [1], { minuteOfDay: 600 });
    expect(bench.nextFill(1)).toBe('2026-01-12T10:00');
  });

  it('to CLEAR leaves SHUTDOWN while the crystal is warm', () => {
    const bench = new Bench();
    bench.contact(1, true);
    bench.ask('clear', [1]);
    expect(bench.flags(1)).toContain('SHUTDOWN');
  });

  it('to DELAY a fill that waits for a closure delay counts from now', () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.ask('cancel', [1]);
    bench.ask('fill', [1]);
    bench.wait(20);
    bench.ask('delay', [1], { minutes: 1 });
    bench.wait(59);
    expect(bench.open).toEqual([]);
    bench.wait(1);
    expect(bench.open).toContain('inlet A');
  });

  it('to UNAVOID and FILL in one step keeps the fill', () => {
    const bench = new Bench();
    bench.ask('avoid', [1]);
    bench.step(['unavoid', 'fill'].map((kind) => ({ to: 'detectors', positions: [1], action: { kind } })));
    expect(bench.flags(1)).toContain('PURGING');
  });

  it('leaves an empty position unread and unfilled', () => {
    const bench = new Bench();
    give('avoid', 'remove')(bench);
    bench.splash(1);
    bench.read(1, LIQUID);
    bench.wait(5);
    const positions = (...manifold) => presentDetectors(bench.state, ...manifold).map(({ config }) => config.position);
    expect([bench.flags(1), positions(), positions(0)]).toEqual([[], [2, 3], [2]]);
  });
});

describe('a retry', () => {
  function retrying(refillDelayMin) {
    const bench = new Bench({ refillDelayMin });
    bench.ask('fill', [1]);
    bench.restartAt('2026-01-12T07:00:00Z');
    return bench;
  }

  it('is the next fill only if it comes before the preset', () => {
    expect([10, 90].map((minutes) => retrying(minutes).nextFill(1))).toEqual(['2026-01-12T07:10', '2026-01-12T08:00']);
  });

  it('can be delayed and cancelled, and the preset stays', () => {
    const bench = retrying(10);
    bench.ask('delay', [1], { minutes: 5 });
    expect(bench.nextFill(1)).toBe('2026-01-12T07:15');
    bench.ask('cancel', [1]);
    expect(bench.nextFill(1)).toBe('2026-01-12T08:00');
  });

  it('does not take the place of a preset that a DELAY has put off', () => {
    const bench = retrying(65);
    bench.ask('delay', [1], { minutes: 30 });
    bench.skip(65 * 60);
    expect([bench.detector(1).fill.kind, bench.nextFill(1)]).toEqual(['retry', '2026-01-12T08:30']);
  });

  it('keeps its time through a restart, and its wait through a step of the clock', () => {
    const bench = retrying(10);
    bench.restartAt('2026-01-12T07:00:00Z');
    bench.restartAt('2026-01-12T07:04:00Z');
    expect([bench.open, bench.nextFill(1)]).toEqual([[], '2026-01-12T07:10']);
    bench.setClock('2026-01-12T07:34:00Z');
    expect([bench.open, bench.nextFill(1)]).toEqual([[], '2026-01-12T07:40']);
  });
});

it('CANCEL of a FILL for a later time brings back the presets before it, and plans no retry', () => {
  const bench = new Bench({ refillDelayMin: 10 });
  bench.ask('fill', [1], { minuteOfDay: 600 });
  bench.ask('cancel', [1]);
  expect([bench.records[0].reason, bench.nextFill(1)]).toEqual(['cancelled before it began', '2026-01-12T08:00']);
});
