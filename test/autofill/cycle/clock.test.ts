import { describe, expect, it } from 'vitest';
import { ADC, Bench } from '../../support/cycle.js';

const next = (bench) => bench.nextFill(1)?.slice(8);

describe('a preset that a DELAY is holding back', () => {
  it.each([
    ['forwards a little moves with the clock', '2026-01-12T08:15:00Z', '12T08:40'],
    ['back a little stays, so that it cannot come round twice', '2026-01-12T07:55:00Z', '12T08:30'],
    ['back by an hour stays', '2026-01-12T07:05:00Z', '12T08:30'],
    ['back a long way moves with the clock', '2026-01-12T03:05:00Z', '12T03:30'],
    ['forwards by a second stays', '2026-01-12T08:05:01Z', '12T08:30'],
  ])('at a step %s', (_, time, expected) => {
    const bench = new Bench();
    bench.ask('delay', [1], { minutes: 30 });
    bench.skip(65 * 60);
    bench.setClock(time);
    expect(next(bench)).toBe(expected);
  });
});

describe('a FILL', () => {
  it('that a DELAY is holding back moves with any step', () => {
    const bench = new Bench();
    bench.ask('fill', [1], { minuteOfDay: 7 * 60 + 5 });
    bench.ask('delay', [1], { minutes: 30 });
    bench.skip(5 * 60);
    bench.setClock('2026-01-12T06:55:00Z');
    expect(next(bench)).toBe('12T07:25');
  });

  it.each([
    ['2026-01-12T09:00:00Z', '12T12:00'],
    ['2026-01-11T10:00:00Z', '12T12:00'],
    ['2026-01-11T09:59:00Z', '11T14:59'],
  ])('for 12:00 is at a step to %s kept within 26 hours, at %s', (time, expected) => {
    const bench = new Bench();
    bench.ask('fill', [1], { minuteOfDay: 12 * 60 });
    bench.setClock(time);
    expect(next(bench)).toBe(expected);
  });

  it.each([
    ['2026-01-11T10:00:00Z', false],
    ['2026-01-11T09:59:00Z', true],
  ])('for 12:00 runs at once after a start at %s: %s', (time, runs) => {
    const bench = new Bench();
    bench.ask('fill', [1], { minuteOfDay: 12 * 60 });
    bench.restartAt(time);
    expect(bench.flags(1).includes('PURGING')).toBe(runs);
  });
});

it('a step of under two seconds is not noted', () => {
  const bench = new Bench();
  bench.setClock('2026-01-12T07:00:01.999Z');
  expect(bench.notes).toEqual([]);
  bench.setClock('2026-01-12T07:00:03.999Z');
  expect(bench.notes).toHaveLength(1);
});

it('a preset just after local midnight is found in a zone that is far behind UTC', () => {
  const bench = new Bench({
    at: '2026-01-12T23:00:00Z',
    presets: [14 * 60],
    settings: { timezone: 'Pacific/Honolulu' },
  });
  expect(next(bench)).toBe('13T00:00');
});

describe('a plan from before a restart', () => {
  it.each([
    [
      'that fits only the old clock moves with a long step back',
      '2026-01-12T07:30:00Z',
      '2026-01-02T07:45:00Z',
      false,
      '02T08:00',
    ],
    [
      'that fits only the old clock is owed if the new one has passed a preset',
      '2026-01-12T07:50:00Z',
      '2026-01-02T08:30:00Z',
      true,
      '03T08:00',
    ],
    [
      'is owed when the clock is put forward past its preset',
      '2026-01-12T07:30:00Z',
      '2026-01-22T07:10:00Z',
      true,
      '22T08:00',
    ],
  ])('%s', (_, start, stepTo, runs, expected) => {
    const bench = new Bench();
    bench.restartAt(start);
    bench.setClock(stepTo);
    expect([bench.flags(1).includes('PURGING'), next(bench)]).toEqual([runs, expected]);
  });

  it('is not owed after a long step forward, if it was made in this run', () => {
    const bench = new Bench();
    bench.setClock('2026-01-22T07:10:00Z');
    expect([bench.open, next(bench)]).toEqual([[], '22T08:00']);
  });
});

it('the least interval of extra fills counts from the last fill, also across a restart', () => {
  const pt100s = [{ position: 1, card: ADC, channel: 13, kelvinPerMv: 0.1, kelvinAtZeroMv: 50 }];
  const bench = new Bench({ presets: [], settings: { pt100s } });
  bench.goodFill(1, 100);
  bench.restartAt('2026-01-12T08:00:02Z');
  bench.read('pt100', 600);
  bench.wait(3600 - 5, 719);
  expect(bench.open).toEqual([]);
  bench.wait(5);
  expect([bench.detector(1).kelvin, bench.open]).toEqual([110, ['inlet A', 'outlet A']]);
});
