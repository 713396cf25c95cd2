import { describe, expect, it } from 'vitest';
import { nextOccurrence } from '../../../src/autofill/cycle/schedule.js';
import { Bench } from '../../support/cycle.js';

/** The bench's purges never get liquid, so each fill leaves one record. These are their starts. */
const starts = (bench) =>
  bench.records
    .filter(({ position }) => position === 1)
    .map(({ startAtMs }) => new Date(startAtMs).toISOString().slice(5, 16));
const HOUR = 3600;

describe('presets', () => {
  const london = { settings: { timezone: 'Europe/London' }, presets: [0, 90] };

  it('run at the end of the spring gap', () => {
    const bench = new Bench({ ...london, at: '2026-03-28T12:00:00Z' });
    bench.wait(48 * HOUR, 900);
    expect(starts(bench)).toEqual(['03-29T00:00', '03-29T01:00', '03-29T23:00', '03-30T00:30']);
  });

  it('run once in the repeated hour', () => {
    const bench = new Bench({ ...london, at: '2026-10-24T12:00:00Z' });
    bench.wait(48 * HOUR, 900);
    expect(starts(bench)).toEqual(['10-24T23:00', '10-25T00:30', '10-26T00:00', '10-26T01:30']);
  });

  it.each(['Europe/Paris', 'America/Santiago', 'Australia/Lord_Howe', 'Asia/Kathmandu'])(
    'come 365 times a year in %s',
    (zone) => {
      for (const minute of [0, 135, 1410]) {
        let [count, moment] = [0, Date.parse('2026-01-01T12:01Z')];
        while ((moment = nextOccurrence(zone, [minute], moment)) <= Date.parse('2027-01-01T12:01Z')) count++;
        expect(count).toBe(365);
      }
    },
  );

  it('are not swallowed by a fill that is still running, or has just run', () => {
    const bench = new Bench({ at: '2026-01-12T07:58:00Z' });
    bench.ask('fill', [1]);
    bench.wait(HOUR);
    expect(starts(bench)).toEqual(['01-12T07:58', '01-12T08:03']);
  });
});

describe('requests', () => {
  it('FILL at a time skips the presets before it', () => {
    const bench = new Bench();
    bench.ask('fill', [1], { minuteOfDay: 750 });
    bench.wait(26 * HOUR, 60);
    expect(starts(bench)).toEqual(['01-12T12:30', '01-13T08:00']);
  });

  it('FILL at the present minute is now, and at an earlier one is tomorrow', () => {
    const bench = new Bench({ at: '2026-01-12T07:00:40Z' });
    bench.ask('fill', [1], { minuteOfDay: 420 });
    bench.ask('fill', [2], { minuteOfDay: 419 });
    expect([bench.flags(1)[0], bench.nextFill(2)]).toEqual(['PURGING', '2026-01-13T06:59']);
  });

  it('delays add up to an hour, and DELAYED lasts from the old time to the new', () => {
    const bench = new Bench();
    bench.ask('delay', [1], { minutes: 40 });
    expect(bench.ask('delay', [1, 2], { minutes: 21 })).toMatchObject({ done: [2], refused: [{ position: 1 }] });
    bench.ask('delay', [1], { minutes: 20 });
    expect(bench.flags(1)).not.toContain('DELAYED');
    bench.wait(HOUR, 60);
    expect(bench.flags(1)).toEqual(['DELAYED', 'PRESENT']);
    bench.wait(HOUR, 60);
    expect([bench.flags(1), bench.nextFill(1)]).toEqual([['PURGING', 'PRESENT', 'SCHEDFILL'], '2026-01-13T08:00']);
  });

  it('CANCEL drops a delayed fill but not a plain preset', () => {
    const bench = new Bench();
    bench.ask('delay', [1], { minutes: 20 });
    expect(bench.ask('cancel', [1, 2]).done).toEqual([1]);
    expect([bench.nextFill(1), bench.nextFill(2)]).toEqual(['2026-01-13T08:00', '2026-01-12T08:00']);
  });

  it('an avoided detector is neither filled nor alarmed', () => {
    const bench = new Bench();
    bench.ask('avoid', [3]);
    expect(bench.ask('fill', [3]).done).toEqual([]);
    bench.read(3, 0);
    bench.wait(2 * HOUR, 60);
    expect([bench.outcomes(3), bench.flags(3)]).toEqual([[], ['LIQUID', 'AVOIDED', 'PRESENT']]);
  });
});

describe('a restart', () => {
  it('flags a fill that it interrupted, and opens nothing', () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.restartAt('2026-01-12T07:05:00Z');
    expect([bench.open, bench.outcomes(1)]).toEqual([[], ['FILL_ABTD']]);
    expect(bench.nextFill(1)).toBe('2026-01-12T08:00');
  });

  it('flags a missed fill, whose alarm stays until the retry starts', () => {
    const bench = new Bench({ refillDelayMin: 10 });
    bench.restartAt('2026-01-14T09:00:00Z');
    bench.wait(599);
    expect(bench.flags(1)).toEqual(['MISSED_FILL', 'PRESENT', 'ALARM', 'OVERDUE']);
    bench.wait(1);
    expect(bench.flags(1)).toEqual(['PURGING', 'PRESENT', 'OVERDUE']);
    expect(bench.nextFill(1)).toBe('2026-01-15T08:00');
  });
});

describe('a restart with the clock behind', () => {
  it('makes a FILL that was asked for at once, with or without presets', () => {
    for (const presets of [[], [8 * 60]]) {
      const bench = new Bench({ presets });
      bench.ask('fill', [1], { minuteOfDay: 12 * 60 });
      bench.restartAt('1970-01-01T00:00:00Z');
      expect(bench.flags(1)).toContain('PURGING');
    }
  });

  it('keeps a DELAY', () => {
    const bench = new Bench();
    bench.ask('delay', [1], { minutes: 20 });
    bench.restartAt('1970-01-01T00:00:00Z');
    expect(bench.nextFill(1)).toBe('1970-01-01T08:20');
  });

  it('does not put off a retry', () => {
    const bench = new Bench({ presets: [], refillDelayMin: 10 });
    bench.openValves(1);
    bench.restartAt('2026-01-12T07:05:00Z');
    bench.restartAt('2026-01-11T21:00:00Z');
    bench.wait(30);
    expect(bench.flags(1)).toContain('PURGING');
  });

  it('lets no preset of the wrong clock go by', () => {
    const bench = new Bench({ presets: [8 * 60, 20 * 60] });
    bench.restartAt('2026-01-11T19:00:00Z');
    expect(bench.nextFill(1)).toBe('2026-01-11T20:00');
  });

  it('does not bring back a fill that was cancelled', () => {
    const bench = new Bench({ at: '2026-01-12T02:00:00Z' });
    bench.ask('delay', [1], { minutes: 20 });
    bench.ask('cancel', [1]);
    bench.restartAt('2026-01-12T01:59:00Z');
    expect(bench.nextFill(1)).toBe('2026-01-13T08:00');
  });

  it('waits for no far-off preset, even after a CANCEL and a step of the clock', () => {
    const bench = new Bench({ at: '1970-01-01T02:00:00Z' });
    for (const kind of ['delay', 'cancel', 'delay']) bench.ask(kind, [1], { minutes: 20 });
    bench.restartAt('1970-01-01T03:00:00Z');
    bench.setClock('2026-01-12T07:00:00Z');
    bench.restartAt('2019-01-01T07:00:00Z');
    expect(bench.nextFill(1)).toBe('2019-01-01T08:20');
  });
});

describe('a step of the clock', () => {
  it('back over a preset that is being delayed does not run it twice', () => {
    const bench = new Bench();
    bench.ask('delay', [1], { minutes: 10 });
    bench.wait(HOUR + 300, 60);
    bench.setClock('2026-01-12T07:30:00Z');
    bench.wait(2 * HOUR, 60);
    expect(bench.outcomes(1)).toHaveLength(1);
  });

  it('years back, soon after a restart, makes the fill that the new clock says is owed', () => {
    const bench = new Bench({ at: '2026-01-11T09:00:00Z' });
    bench.restartAt('2026-01-12T07:50:00Z');
    bench.setClock('2001-01-01T08:10:00Z');
    expect(bench.flags(1)).toContain('PURGING');
  });

  it.each(['2026-01-12T06:00:00Z', '2026-01-12T07:30:00Z', '1970-01-01T00:00:00Z', '2036-01-01T00:00:00Z'])(
    'to %s neither stretches nor cuts a timeout',
    (to) => {
      const bench = new Bench({ presets: [] });
      bench.openValves(1);
      bench.wait(100);
      bench.setClock(to);
      bench.wait(600, 10);
      expect(bench.records).toMatchObject([{ durationS: 600 }]);
    },
  );

  it('back over a preset that has just run does not repeat it', () => {
    const bench = new Bench({ at: '2026-01-12T07:59:00Z' });
    bench.wait(600, 10);
    bench.setClock('2026-01-12T07:50:00Z');
    bench.wait(HOUR, 60);
    expect(starts(bench)).toHaveLength(1);
  });

  it.each([
    ['2026-01-12T07:30:00Z', ['01-12T08:00']],
    ['2026-01-12T09:00:00Z', ['01-12T09:00']],
    ['2026-01-20T09:00:00Z', ['01-20T09:00']],
  ])('from a boot in 1970 to %s makes just the fill that is owed', (to, expected) => {
    const bench = new Bench();
    bench.restartAt('1970-01-01T00:00:00Z');
    bench.wait(60);
    bench.setClock(to);
    bench.wait(3 * HOUR, 60);
    expect(starts(bench)).toEqual(expected);
  });

  it('back from a boot in the future returns to the presets', () => {
    const bench = new Bench();
    bench.restartAt('2036-01-01T00:00:00Z');
    bench.setClock('2026-01-12T07:30:00Z');
    expect(bench.nextFill(1)).toBe('2026-01-12T08:00');
    expect(bench.notes[0]).toMatch(/stepped from 2036/);
  });
});
