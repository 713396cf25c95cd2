import { describe, expect, it } from 'vitest';
import { ADC, Bench, DRY, GAS, LIQUID } from '../../support/cycle.js';

const pt100s = [{ position: 1, card: ADC, channel: 13, kelvinPerMv: 0.1, kelvinAtZeroMv: 0 }];
const HOUR_S = 3600;
const last = (bench) => bench.records.findLast(({ position }) => position === 1);

/** Detector 1, whose fills take 300 s. It has no presets, so it counts as filled daily. */
function usual({ fills = 3, ...options } = {}) {
  const bench = new Bench({ presets: [], ...options });
  bench.read('pt100', 900);
  for (let count = 0; count < fills; count++) bench.goodFill(1, 300);
  return bench;
}

/** The outcome of a fill by hand that comes this long after the last. */
function after(bench, hours, seconds) {
  bench.skip(hours * HOUR_S - 30);
  bench.goodFill(1, seconds);
  return last(bench).status;
}

describe('liquid long before the least open time', () => {
  it.each([
    [0, 'SUSPECT'],
    [29, 'SUSPECT'],
    [30, 'OK'],
  ])('after %i s of 60 makes the fill %s', (wetS, status) => {
    const bench = new Bench({ settings: { leastOpenS: 60 } });
    bench.openValves(1);
    bench.wait(wetS);
    bench.read(1, LIQUID);
    bench.wait(60 - wetS);
    const reason = status === 'OK' ? '' : `liquid showed after only ${wetS} s, and least_open_s is 60`;
    expect(bench.records).toMatchObject([{ durationS: 60, status, reason }]);
  });

  it('raises an alarm that CLEAR ends, is no good fill, and does not count if the sensor dried again', () => {
    const bench = new Bench({ settings: { leastOpenS: 60 } });
    bench.openValves(1, 2);
    bench.splash(2);
    bench.read(1, LIQUID);
    bench.wait(56);
    bench.splash(2);
    bench.read(1, DRY);
    bench.wait(30);
    expect([bench.outcomes(1), bench.outcomes(2)]).toEqual([['SUSPECT'], ['OK']]);
    expect(bench.alarms).toMatchObject([{ kind: 'SUSPECT', state: 'FILL_ERR', positions: [1] }]);
    bench.ask('clear', [1]);
    expect([bench.alarms, bench.detector(1).cooled.filled]).toEqual([[], false]);
  });

  it('becomes OVERFULL if the liquid does not stop', () => {
    const bench = new Bench({ settings: { leastOpenS: 60 } });
    bench.openValves(1);
    bench.read(1, LIQUID);
    bench.wait(90);
    expect([bench.outcomes(1), bench.alarms.map(({ kind }) => kind)]).toEqual([['OVERFULL'], ['OVERFULL']]);
  });
});

describe('a short fill by hand', () => {
  it.each([
    ['is cold', 900, 20, 'OK'],
    ['has warmed by 2 K', 920, 20, 'OK'],
    ['has warmed by more than 2 K', 925, 20, 'SUSPECT'],
    ['is warming, at just under half of usual', 950, 150, 'SUSPECT'],
    ['is warming, at half of usual', 950, 151, 'OK'],
  ])('of a crystal that %s (%i mV, %i s) is %s', (_, mv, seconds, status) => {
    const bench = usual({ fills: 1, settings: { pt100s } });
    bench.wait(4);
    bench.read('pt100', mv);
    bench.goodFill(1, seconds);
    expect(last(bench).status).toBe(status);
  });

  it('of a crystal that has always been warm is SUSPECT, and says why', () => {
    const bench = usual({ fills: 1, settings: { pt100s, pt100FillAboveK: 89 } });
    bench.goodFill(1, 22);
    expect(last(bench).reason).toBe(
      'the crystal is warm, but liquid showed after only 20 s, and a fill usually takes 300 s',
    );
  });

  it.each([
    ['its latest reading alone', 900, 1000],
    ['its steady temperature alone', 1000, 900],
  ])('is SUSPECT if %s says that the crystal is warming', (_, earlierMv, latestMv) => {
    const bench = usual({ fills: 1, settings: { pt100s } });
    bench.wait(4);
    bench.read('pt100', earlierMv);
    bench.openValves(1);
    bench.wait(20);
    bench.read(1, LIQUID);
    bench.wait(1);
    bench.read('pt100', latestMv);
    bench.wait(1);
    expect(last(bench).status).toBe('SUSPECT');
  });

  it('measures the warming from the coldest since the last good fill', () => {
    const bench = usual({ fills: 1, settings: { pt100s } });
    bench.read('pt100', 1000);
    bench.goodFill(1, 300);
    bench.goodFill(1, 20);
    expect(bench.outcomes(1)).toEqual(['OK', 'OK', 'OK']);
  });

  it.each([
    [31, 'SUSPECT'],
    [32, 'OK'],
  ])('in a bias shutdown, with no usual time, is judged by the timeout: %i s is %s', (seconds, status) => {
    const bench = new Bench({ presets: [] });
    bench.contact(1, true);
    bench.ask('unavoid', [1]);
    bench.goodFill(1, seconds);
    expect(last(bench)).toMatchObject({
      status,
      reason: status === 'OK' ? '' : 'the crystal is warm, but liquid showed after only 29 s',
    });
  });

  it.each([
    // An hour calls for 1/24 of the liquid, which a cold line brings in 1/16 of the time.
    [1, 10, 'SUSPECT'],
    [1, 13, 'OK'],
    // Half of the liquid takes two thirds of the time, as the first third cools the line.
    [12, 100, 'SUSPECT'],
    [12, 103, 'OK'],
    [24, 150, 'SUSPECT'],
    [24, 152, 'OK'],
    [72, 152, 'OK'],
  ])('with no PT100, %i h after the last and taking %i s, is %s', (hours, seconds, status) => {
    expect(after(usual(), hours, seconds)).toBe(status);
  });

  it.each([
    [140, 'SUSPECT'],
    [155, 'OK'],
  ])('is judged by when the liquid came, and not by least_open_s: after %i s it is %s', (wetS, status) => {
    const bench = usual({ settings: { leastOpenS: 200 } });
    bench.skip(24 * HOUR_S);
    bench.openValves(1);
    bench.wait(wetS);
    bench.read(1, LIQUID);
    bench.wait(200 - wetS);
    expect(last(bench)).toMatchObject({ durationS: 200, status });
  });

  it('is not doubted by its length alone until three fills are known', () => {
    expect(after(usual({ fills: 2 }), 24, 20)).toBe('OK');
  });

  it('is not doubted for a difference of under a second', () => {
    const bench = new Bench({ presets: [] });
    for (let count = 0; count < 3; count++) bench.goodFill(1, 3);
    expect(after(bench, 24, 2)).toBe('OK');
  });
});

describe('the fill after one that was cut short', () => {
  function cutShort(cut, openS, mv = GAS) {
    const bench = usual();
    bench.skip(24 * HOUR_S);
    bench.openValves(1);
    bench.read(1, mv);
    bench.skip(openS);
    cut(bench);
    bench.read(1, DRY);
    bench.wait(30);
    return bench;
  }
  const cancel = (bench) => bench.ask('cancel', [1]);
  const powerCut = (bench) => bench.restartAt(new Date(bench.time.wallMs).toISOString());

  it.each([
    ['after 200 s, which gave half of the liquid', cancel, 200, GAS, 105, 'OK'],
    ['after 200 s, which gave half of the liquid', cancel, 200, GAS, 98, 'SUSPECT'],
    ['after 100 s, which only cooled the line', cancel, 100, GAS, 140, 'SUSPECT'],
    ['after 100 s, which only cooled the line', cancel, 50, GAS, 155, 'OK'],
    ['with no gas seen', cancel, 290, DRY, 100, 'SUSPECT'],
    [
      'by a power cut in the purge',
      (bench) => (cancel(bench), bench.skip(30), bench.ask('fill', [1]), powerCut(bench)),
      5,
      GAS,
      10,
      'SUSPECT',
    ],
    ['by a power cut, at an unknown time', powerCut, 5, GAS, 10, 'OK'],
  ])('%s', (_, cut, openS, mv, seconds, status) => {
    const bench = cutShort(cut, openS, mv);
    bench.goodFill(1, seconds);
    expect(last(bench).status).toBe(status);
  });

  it('may be short after an overfull, or after a fill under the manual key', () => {
    const overfull = cutShort((bench) => (bench.read(1, LIQUID), bench.wait(40)), 298);
    const byKey = usual();
    byKey.skip(24 * HOUR_S);
    byKey.contact('key', true);
    byKey.splash(1);
    byKey.contact('key', false);
    byKey.wait(30);
    for (const bench of [overfull, byKey]) bench.goodFill(1, 10);
    expect([overfull.outcomes(1).slice(-2), last(byKey).status]).toEqual([['OVERFULL', 'OK'], 'OK']);
  });
});

describe('fills that all end early', () => {
  /** The outcomes of daily preset fills of these lengths. */
  function daily(lengthsS, options) {
    const bench = usual({ fills: 9, ...options });
    bench.ask('preset', [1], { times: [8 * 60] });
    return lengthsS.map((seconds) => {
      bench.skipToFill(1);
      bench.splash('A');
      bench.finishFill(1, seconds);
      return last(bench).status;
    });
  }

  it('are doubted once what they leave lacking adds up', () => {
    expect(daily([300, 180, 180, 300, 180])).toEqual(['OK', 'OK', 'SUSPECT', 'OK', 'OK']);
  });

  it('are not doubted when frost that had doubled them is thawed', () => {
    expect(daily([300, 340, 380, 420, 460, 500, 540, 580, 590, 590, 280, 280, 280])).not.toContain('SUSPECT');
  });

  it('are not doubted at four fifths of usual', () => {
    expect(daily([300, 240, 240, 240, 240])).not.toContain('SUSPECT');
  });

  it('count after three, unless they are too short to bring any liquid or the crystal is warm', () => {
    const seven = (seconds) => [300, ...Array(7).fill(seconds)];
    expect(daily(seven(120))).toEqual(['OK', 'SUSPECT', 'SUSPECT', 'SUSPECT', 'OK', 'OK', 'OK', 'OK']);
    expect(daily(seven(90)).at(-1)).toBe('SUSPECT');
    expect(daily(seven(120), { settings: { pt100s, pt100FillAboveK: 89, pt100LeastIntervalMin: 1e6 } }).at(-1)).toBe(
      'SUSPECT',
    );
  });

  it.each([
    [120, 'SUSPECT'],
    [118, 'OK'],
  ])('never count if they end with least_open_s: with %i s, the last of seven of 120 s is %s', (leastOpenS, status) => {
    expect(daily([300, ...Array(7).fill(120)], { settings: { leastOpenS } }).at(-1)).toBe(status);
  });

  it('do not shorten the usual time when each comes just after a full one', () => {
    const bench = usual();
    bench.ask('preset', [1], { times: [7 * 60 + 20] });
    bench.skipToFill(1);
    bench.splash('A');
    bench.finishFill(1, 20);
    expect([last(bench).kind, bench.detector(1).recentS]).toEqual(['scheduled', [300, 300, 300]]);
  });

  it('are expected when the presets come closer together than those of the usual fills', () => {
    const bench = usual({ fills: 1 });
    for (let day = 0; day < 3; day++) after(bench, 24, 300);
    bench.ask('preset', [1], { times: [0, 4, 8, 12, 16, 20].map((hour) => 60 * hour + 30) });
    bench.skipToFill(1);
    bench.splash('A');
    bench.finishFill(1, 40);
    expect(last(bench).status).toBe('OK');
  });
});
