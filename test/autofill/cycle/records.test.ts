// What a step writes down: the records of fills, its notes, and the marks that tell the store what has changed.
import { describe, expect, it } from 'vitest';
import { halt } from '../../../src/autofill/cycle/restart.js';
import { Status } from '../../../src/autofill/cycle/status.js';
import { ADC, Bench, GAS, INPUT, LIQUID, RELAY } from '../../support/cycle.js';

const wet = (sensor, seconds) => (bench) => (bench.read(sensor, LIQUID), bench.wait(seconds));

describe('the record of a fill', () => {
  it.each([
    ['CANCELLED', 'stopped by AVOID', (bench) => bench.ask('avoid', [1])],
    ['CANCELLED', 'stopped by CANCEL', (bench) => bench.ask('cancel', [1])],
    ['CANCELLED', 'stopped by bias shutdown', (bench) => bench.contact(1, true)],
    ['FILL_ABTD', 'the manual key was turned', (bench) => bench.contact('key', true)],
    ['FILL_ABTD', 'card 0400 stopped working', (bench) => (bench.lostCards.add(RELAY), bench.step())],
    ['FILL_ABTD', 'manifold A was overfull', wet('A', 30)],
    ['FILL_ABTD', 'the controller stopped during the fill', (bench) => bench.restartAt('2026-01-12T07:01:00Z')],
    ['UNDERFULL', 'no liquid within 10 min', (bench) => bench.skip(600)],
    [
      'UNDERFULL',
      'the sensor was out of range, so the fill ran blind',
      (bench) => (bench.read(1, -1001), bench.skip(600)),
    ],
    [
      'UNDERFULL',
      'the sensor went out of range, so its liquid was false',
      (bench) => (wet(1, 2)(bench), bench.read(1, 7000)),
    ],
    ['OVERFULL', 'liquid still flowing 30 s after closing', wet(1, 32)],
  ])('says %s: %s', (status, reason, end) => {
    const bench = new Bench();
    bench.openValves(1);
    end(bench);
    // The purge took two seconds, and the record starts when the valve opened.
    expect(bench.records).toMatchObject([{ serial: 1, startAtMs: Date.parse('2026-01-12T07:00:02Z'), status, reason }]);
    expect(bench.open).toEqual([]);
  });

  it.each([
    ['OVERFULL', 'liquid at the sensor before the valve opened', wet(1, 2)],
    ['MANF_ERR', 'no liquid at manifold A within 5 min', (bench) => bench.skip(300)],
  ])('that never opened its valve says %s: %s', (status, reason, end) => {
    const bench = new Bench();
    bench.ask('fill', [1]);
    end(bench);
    expect(bench.records).toMatchObject([{ durationS: 0, status, reason }]);
  });

  it('that was missed says why, and has the next serial number', () => {
    const bench = new Bench();
    bench.goodFill(1, 100);
    bench.restartAt('2026-01-12T09:00:00Z');
    expect(bench.records[1]).toMatchObject({ serial: 2, reason: 'the controller was not running' });
  });

  it.each([
    ['AVOID', (bench) => bench.ask('avoid', [1])],
    ['the manual key', (bench) => bench.contact('key', true)],
  ])('stays OK if its sensor is unplugged after %s', (_, interrupt) => {
    const bench = new Bench();
    bench.openValves(1);
    bench.splash(1);
    interrupt(bench);
    bench.read(1, 7000);
    expect(bench.outcomes(1)).toEqual(['OK']);
  });

  it('that has failed, or has ended, is not changed by what follows', () => {
    const [failed, ended] = [new Bench(), new Bench({ refillDelayMin: 5 })];
    failed.openValves(1);
    failed.ask('cancel', [1]);
    failed.read(1, 7000);
    ended.openValves(1);
    ended.splash(1);
    ended.restartAt('2026-01-12T07:01:00Z');
    expect([failed.outcomes(1), ended.outcomes(1), ended.nextFill(1)]).toEqual([
      ['CANCELLED'],
      ['OK'],
      '2026-01-12T08:00',
    ]);
  });
});

it('an orderly stop ends each fill and shuts its manifold', () => {
  const bench = new Bench();
  bench.openValves(1);
  const { state, events } = halt(bench.settings, bench.state, bench.time);
  expect(events).toMatchObject([
    { kind: 'fill', record: { status: 'FILL_ABTD', reason: 'the engine was stopped during the fill' } },
  ]);
  expect([...state.detectors, ...state.manifolds].filter(({ status }) => status & Status.VALVE_IN)).toEqual([]);
});

it('any one of several manual keys begins manual mode, and both ends of it are noted', () => {
  const bench = new Bench({ settings: { manualKeys: [30, 31].map((channel) => ({ card: INPUT, channel })) } });
  bench.contact('key', true);
  bench.wait(2);
  bench.contact('key', false);
  expect(bench.notes).toEqual(['Manual mode began', 'Manual mode ended']);
});

it('a bias shutdown clears the alarms of past fills, and AVOID after it is no consent to a warm fill', () => {
  const bench = new Bench();
  bench.ask('fill', [1]);
  bench.skip(300);
  bench.contact(1, true);
  expect(bench.flags(1)).toEqual(['AVOIDED', 'SHUTDOWN', 'PRESENT']);
  for (const kind of ['unavoid', 'avoid']) bench.ask(kind, [1]);
  expect(bench.detector(1).warmAccepted).toBe(false);
});

describe('a detector is marked for the store', () => {
  const retrying = (bench) => (bench.ask('fill', [1]), bench.restartAt('2026-01-12T07:00:00Z'));
  const idle = () => {};

  it.each([
    ['a setting', idle, (bench) => bench.ask('timeout', [1], { seconds: 60 })],
    ['its next fill', idle, (bench) => bench.ask('delay', [1], { minutes: 1 })],
    ['its retry', retrying, (bench) => bench.ask('delay', [1], { minutes: 1 })],
    ['a flag', retrying, (bench) => bench.ask('clear', [1])],
    ['a condition', (bench) => bench.ask('avoid', [2, 3]), (bench) => bench.skip(91)],
    [
      'the time of its last good fill',
      (bench) => ['avoid', 'remove'].forEach((kind) => bench.ask(kind, [2, 3])),
      (bench) => bench.setClock('2026-01-12T07:10:00Z'),
    ],
  ])('when %s changes, and only in that step', (_, prepare, change) => {
    const bench = new Bench({ refillDelayMin: 10, settings: { overdueAfterMin: 1.5 } });
    prepare(bench);
    bench.step();
    change(bench);
    expect(bench.dirty).toEqual([1]);
    bench.step();
    expect(bench.dirty).toEqual([]);
  });

  it('not when only a reading changes', () => {
    const pt100s = [{ position: 1, card: ADC, channel: 13, kelvinPerMv: 0.1, kelvinAtZeroMv: 0 }];
    const bench = new Bench({ settings: { pt100s } });
    for (const mv of [GAS, 7000]) {
      bench.read(1, mv);
      expect(bench.dirty).toEqual([]);
    }
  });

  it('and a manifold when its valves or its threshold change', () => {
    const bench = new Bench();
    const dirty = () => bench.state.manifolds.map(({ status }) => (status & Status.DIRTY) !== 0);
    bench.ask('fill', [1]);
    expect(dirty()).toEqual([true, false]);
    bench.step([{ to: 'manifold', index: 1, referenceMv: -90 }]);
    expect(dirty()).toEqual([false, true]);
  });
});
