import { describe, expect, it } from 'vitest';
import { Bench, DRY, GAS, LIQUID, RELAY } from '../../support/cycle.js';

const PURGE = ['inlet A', 'outlet A'];

/** Liquid has come out of detector 1 while only 2 was being filled. The presets are at 08:00. */
function spilt() {
  const bench = new Bench();
  bench.ask('avoid', [3]);
  bench.openValves(2);
  bench.splash(1);
  bench.wait(30);
  return bench;
}

describe('a valve that lets liquid through while it is shut', () => {
  it('blocks its manifold through the next presets, a restart and a bias shutdown', () => {
    const bench = spilt();
    expect(bench.alarmsOf('OVERFULL')[0].text).toBe(
      'overfull: liquid with the valve shut, so manifold A waits for CLEAR',
    );
    bench.restartAt('2026-01-12T07:59:59Z');
    bench.wait(1);
    expect([bench.open, bench.outcomes(1), bench.outcomes(2)]).toEqual([[], ['FILL_ABTD'], ['FILL_ABTD', 'FILL_ABTD']]);
    bench.contact(1, true);
    bench.ask('fill', [2]);
    expect([bench.open, bench.flags('A')]).toEqual([[], ['DT_OVERF']]);
    expect(bench.records.at(-1).reason).toBe('detector 1 on its manifold was overfull');
  });

  it.each(['clear', 'avoid', 'fill'])('is fed again after a person gives %s', (kind) => {
    const bench = spilt();
    bench.ask(kind, [1]);
    bench.ask('fill', [2]);
    expect(bench.open).toEqual(PURGE);
  });

  it('is not fed by a FILL for a later time', () => {
    const bench = spilt();
    bench.ask('fill', [1, 2], { minuteOfDay: 7 * 60 + 5 });
    bench.wait(300, 30);
    expect([bench.open, bench.outcomes(1)]).toEqual([[], ['FILL_ABTD']]);
  });

  it('is noticed at the end of its own closure delay', () => {
    const bench = new Bench();
    bench.openValves(1, 2);
    bench.read(1, LIQUID);
    bench.wait(31);
    expect(bench.flags(1)).not.toContain('STUCK_OPEN');
    bench.wait(1);
    expect([bench.open, bench.flags(1)]).toEqual([[], expect.arrayContaining(['STUCK_OPEN'])]);
  });

  it('is noticed on an avoided detector, and a second AVOID answers it', () => {
    const bench = new Bench();
    bench.ask('avoid', [1]);
    bench.openValves(2);
    bench.splash(1);
    expect([bench.open, bench.alarmsOf('OVERFULL')[0].positions]).toEqual([[], [1]]);
    bench.ask('avoid', [1]);
    expect(bench.alarmsOf('OVERFULL')).toEqual([]);
  });

  it('is not blamed for a sensor that read liquid before the inlet opened', () => {
    const bench = new Bench();
    bench.wait(10);
    bench.read(1, LIQUID);
    bench.wait(10);
    bench.ask('avoid', [1]);
    bench.goodFill(2, 100);
    expect([bench.outcomes(2), bench.alarms]).toEqual([['OK'], []]);
  });

  it('is not blamed for liquid while the inlet is shut, so the next preset tries again', () => {
    const bench = new Bench();
    bench.splash(1);
    expect(bench.alarmsOf('OVERFULL')[0].text).toBe('overfull: liquid with the valve shut');
    bench.skipToFill(1);
    expect(bench.open).toEqual([...PURGE, 'inlet B', 'outlet B'].sort());
  });
});

describe('a relay that reads back as on', () => {
  it.each([[], ['avoid'], ['avoid', 'remove']])('stops the fills on its manifold alone, after %j', (...kinds) => {
    const bench = new Bench({ refillDelayMin: 1 });
    for (const kind of kinds) bench.ask(kind, [1]);
    bench.openValves(2);
    bench.welded.add(1);
    bench.ask('fill', [3]);
    bench.wait(120, 30);
    expect(bench.open).toEqual(['inlet B', 'outlet B']);
    expect(bench.records).toMatchObject([
      { status: 'FILL_ABTD', reason: 'the valve of position 1 on its manifold would not shut' },
    ]);
    bench.welded.clear();
    bench.step();
    expect(bench.open).toContain('inlet A');
  });

  it('is fed by a forced fill, but not by a plain one, and only until it spills', () => {
    const bench = new Bench();
    bench.welded.add(1);
    bench.ask('fill', [2]);
    bench.ask('fill', [2], { forced: true });
    bench.splash('A');
    bench.wait(5);
    expect([bench.outcomes(2), bench.open]).toEqual([['MISSED_FILL'], ['2', 'inlet A']]);
    bench.splash(1);
    expect(bench.open).toEqual([]);
  });
});

describe('a fill whose channels do not all work', () => {
  it.each([
    ['valve', RELAY, 1],
    ['inlet', RELAY, 10],
    ['purge outlet', RELAY, 11],
    ['exhaust valve', RELAY, 20],
    ['sensor', 0x4000, 1],
    ["manifold's sensor", 0x4000, 10],
  ])('is missed for its %s alone', (_, card, channel) => {
    const bench = new Bench();
    bench.deadChannel = { card, channel };
    bench.ask('fill', [1, 3]);
    const reason = `card ${card.toString(16).padStart(4, '0')} was not working`;
    expect([bench.open, bench.records]).toMatchObject([['inlet B', 'outlet B'], [{ status: 'MISSED_FILL', reason }]]);
  });
});

describe('a purge that finds no liquid', () => {
  it('is tried three more times, each after the refill delay, and as often again after the next preset', () => {
    const bench = new Bench({ refillDelayMin: 10 });
    bench.wait(27 * 3600, 300);
    const starts = bench.records
      .filter(({ position }) => position === 1)
      .map(({ startAtMs, kind, status }) => `${new Date(startAtMs).toISOString().slice(8, 16)} ${kind} ${status}`);
    const round = ['08:00 scheduled', '08:15 retry', '08:30 retry', '08:45 retry'];
    expect(starts).toEqual([12, 13].flatMap((day) => round.map((fill) => `${day}T${fill} MANF_ERR`)));
  });

  it('is not tried again on an array with no refill delay, nor is a detector that stays dry', () => {
    const [none, dry] = [new Bench({ presets: [] }), new Bench({ presets: [], refillDelayMin: 1 })];
    none.ask('fill', [1]);
    dry.openValves(1);
    dry.read(1, GAS);
    for (const bench of [none, dry]) bench.wait(3600, 60);
    expect([none.outcomes(1), dry.outcomes(1)]).toEqual([['MANF_ERR'], ['UNDERFULL']]);
  });

  it('ends its alarm with a retry that works', () => {
    const bench = new Bench({ refillDelayMin: 1 });
    bench.ask('fill', [1]);
    bench.wait(360, 30);
    bench.splash('A');
    bench.finishFill(1, 100);
    bench.read(1, DRY);
    expect([bench.outcomes(1), bench.alarms]).toEqual([['MANF_ERR', 'OK'], []]);
  });
});
