// Follows the technical manual's FILL CYCLE section, in its order.
import { describe, expect, it } from 'vitest';
import { step } from '../../../src/autofill/cycle/step.js';
import { Bench, DRY, GAS, LIQUID } from '../../support/cycle.js';

describe('the start of a fill', () => {
  it('comes when the programmed time is reached, and not before', () => {
    const bench = new Bench({ at: '2026-01-12T07:59:58Z' });
    bench.wait(1);
    expect(bench.on).toEqual([]);
    bench.wait(1);
    expect(bench.flags(1)).toEqual(['PURGING', 'PRESENT', 'SCHEDFILL']);
    expect(bench.nextFill(1)).toBe('2026-01-13T08:00');
  });

  it("clears the detector's alarms", () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.wait(630);
    expect(bench.flags(1)).toEqual(expect.arrayContaining(['UNDERFULL', 'WARN_NOGAS', 'ALARM']));
    bench.ask('fill', [1]);
    expect(bench.flags(1)).toEqual(['PURGING', 'PRESENT']);
  });

  it('opens the inlet and outlet of an idle manifold, and no detector', () => {
    const bench = new Bench();
    bench.ask('fill', [1]);
    expect(bench.open).toEqual(['inlet A', 'outlet A']);
    expect(bench.flags('A')).toEqual(['PURGING', 'VALVE_IN', 'VALVE_OUT']);
  });

  it('leaves a purge that is under way alone, with its first deadline', () => {
    const bench = new Bench();
    bench.ask('fill', [1]);
    bench.wait(200);
    bench.ask('fill', [2]);
    bench.wait(99);
    expect(bench.open).toEqual(['inlet A', 'outlet A']);
    bench.wait(1);
    expect(bench.open).toEqual([]);
  });

  it('is immediate on a manifold that is purged already', () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.ask('fill', [2]);
    expect(bench.open).toEqual(['1', '2', 'inlet A']);
  });
});

describe('the fill', () => {
  it('begins for all that wait, in the step in which liquid shuts the outlet', () => {
    const bench = new Bench();
    bench.ask('fill', [1, 2]);
    bench.read('A', LIQUID);
    bench.wait(1);
    expect(bench.open).toEqual(['inlet A', 'outlet A']);
    bench.wait(1);
    expect(bench.open).toEqual(['1', '2', 'inlet A']);
    expect(bench.flags(2)).toEqual(['FILLING', 'VALVE_IN', 'PRESENT']);
  });

  it.each(['cancel', 'avoid'])('is stopped by %s', (kind) => {
    const bench = new Bench();
    bench.openValves(1);
    bench.ask(kind, [1]);
    expect(bench.open).toEqual([]);
    expect(bench.outcomes(1)).toEqual(['CANCELLED']);
    expect(bench.flags(1)).toContain(kind === 'cancel' ? 'WARN_CANCEL' : 'AVOIDED');
  });

  it('ends as soon as liquid is confirmed, and is CLOSING for the delay', () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.read(1, GAS);
    bench.wait(250);
    expect(bench.flags(1)).toContain('GAS');
    bench.splash(1);
    expect(bench.open).toEqual([]);
    expect(bench.records).toMatchObject([{ position: 1, durationS: 252, status: 'OK', kind: 'manual' }]);
    bench.wait(29);
    expect(bench.flags(1)).toEqual(['CLOSING', 'PRESENT']);
    bench.wait(1);
    expect(bench.flags(1)).toEqual(['PRESENT']);
  });

  it('keeps the inlet open until the last detector is full', () => {
    const bench = new Bench();
    bench.openValves(1, 2);
    bench.splash(1);
    expect(bench.open).toEqual(['2', 'inlet A']);
    bench.splash(2);
    expect(bench.open).toEqual([]);
  });

  it('is UNDERFULL when no liquid comes within the timeout', () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.read(1, GAS);
    bench.wait(599);
    expect(bench.open).toContain('1');
    bench.wait(1);
    expect(bench.open).toEqual([]);
    expect(bench.flags(1)).toEqual(expect.arrayContaining(['UNDERFULL', 'ALARM']));
    expect(bench.records).toMatchObject([{ durationS: 600, status: 'UNDERFULL' }]);
  });
});

describe('an overfull detector', () => {
  function overfill() {
    const bench = new Bench();
    bench.openValves(1, 2);
    bench.openValves(3);
    bench.read(1, LIQUID);
    bench.wait(2 + 29);
    expect(bench.flags(1)).not.toContain('OVERFULL');
    bench.wait(1);
    return bench;
  }

  it('is one that still sees liquid after its closure delay', () => {
    const bench = overfill();
    expect(bench.flags(1)).toEqual(expect.arrayContaining(['OVERFULL', 'ALARM', 'LIQUID']));
    expect(bench.outcomes(1)).toEqual(['OVERFULL']);
  });

  it('shuts its manifold and aborts the fills on it, and on no other', () => {
    const bench = overfill();
    expect(bench.open).toEqual(['3', 'inlet B']);
    expect(bench.flags('A')).toContain('DT_OVERF');
    expect(bench.flags(2)).toContain('FILL_ABTD');
    expect(bench.outcomes(2)).toEqual(['FILL_ABTD']);
  });

  it.each(['clear', 'avoid'])('blocks the manifold until %s, and then the aborted one can be filled again', (kind) => {
    const bench = overfill();
    bench.read(1, DRY);
    bench.wait(30);
    bench.ask('fill', [2]);
    expect(bench.open).not.toContain('inlet A');
    bench.ask(kind, [1]);
    bench.goodFill(2, 100);
    expect(bench.outcomes(2)).toEqual(['FILL_ABTD', 'FILL_ABTD', 'OK']);
  });

  it('gets no open valve from a fill that starts while it is still wet', () => {
    const bench = overfill();
    bench.ask('fill', [1]);
    expect(bench.open).toEqual(['3', 'inlet B']);
    expect(bench.flags(1)).toContain('OVERFULL');
  });
});

describe('a manifold', () => {
  it('whose purge times out gives those in the fill MANF_ERR and UNDERFULL', () => {
    const bench = new Bench();
    bench.ask('fill', [1]);
    bench.wait(300);
    expect(bench.open).toEqual([]);
    expect(bench.flags('A')).toEqual(expect.arrayContaining(['UNDERFULL', 'ALARM']));
    expect(bench.flags(1)).toEqual(['UNDERFULL', 'MANF_ERR', 'PRESENT', 'ALARM']);
    expect(bench.flags(2)).toEqual(['PRESENT']);
  });

  it('that is overfull stops every fill on it with MANF_ERR and FILL_ABTD', () => {
    const bench = new Bench();
    bench.ask('fill', [1, 2]);
    bench.read('A', LIQUID);
    bench.wait(2 + 29);
    expect(bench.open).toEqual(['1', '2', 'inlet A']);
    bench.wait(1);
    expect(bench.open).toEqual([]);
    expect(bench.flags('A')).toContain('OVERFULL');
    for (const position of [1, 2])
      expect(bench.flags(position)).toEqual(expect.arrayContaining(['MANF_ERR', 'FILL_ABTD']));
  });

  it('is tried again by the next fill once it is dry, but not while it is wet', () => {
    const bench = new Bench();
    bench.read('A', LIQUID);
    bench.wait(2);
    bench.ask('fill', [1]);
    expect(bench.open).toEqual([]);
    bench.read('A', DRY);
    bench.goodFill(1, 100);
    expect(bench.outcomes(1)).toEqual(['FILL_ABTD', 'OK']);
    expect(bench.flags('A')).toEqual([]);
  });
});

it('changes none of its arguments, and gives the same result twice', () => {
  const bench = new Bench();
  bench.openValves(1, 2);
  const before = structuredClone(bench.state);
  const requests = [{ to: 'detectors', positions: [1], action: { kind: 'cancel' } }];
  const later = { wallMs: bench.time.wallMs + 600_000, monoMs: bench.time.monoMs + 600_000 };
  const first = step(bench.settings, bench.state, bench.inputs, requests, later);
  expect(first.events).toHaveLength(2);
  expect(bench.state).toEqual(before);
  expect(step(bench.settings, bench.state, bench.inputs, requests, later)).toEqual(first);
});
