import { describe, expect, it } from 'vitest';
import { dewarPercent } from '../../../src/autofill/cycle/dewars.js';
import { exhaustsOpen } from '../../../src/autofill/cycle/step.js';
import { usualS } from '../../../src/autofill/cycle/unit.js';
import { Bench, GAS, RELAY, smallArray } from '../../support/cycle.js';

describe('a manifold', () => {
  it('keeps the alarm of a dry purge until CLEAR, or until its next purge', () => {
    const failed = () => {
      const bench = new Bench();
      bench.ask('fill', [1]);
      bench.skip(300);
      bench.wait(2);
      return bench;
    };
    const [left, cleared, refilled] = [failed(), failed(), failed()];
    cleared.ask('clear', [1]);
    refilled.ask('fill', [2]);
    expect([left, cleared, refilled].map((bench) => bench.flags('A').includes('UNDERFULL'))).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('with every detector avoided does not alarm at liquid', () => {
    const bench = new Bench();
    bench.ask('avoid', [3]);
    bench.read('B', 0);
    bench.wait(3);
    expect(bench.flags('B')).toEqual(['LIQUID']);
  });

  it('gives its turns in the order in which the fills began', () => {
    const bench = new Bench({ settings: { maxFillsPerManifold: 1 } });
    bench.wait(5);
    bench.ask('fill', [2]);
    bench.wait(1);
    bench.openValves(1);
    expect(bench.open).toEqual(['2', 'inlet A']);
  });

  it('does not start a second closure delay when its inlet shuts', () => {
    const bench = new Bench();
    bench.openValves(1);
    bench.skip(60);
    bench.splash(1);
    expect(bench.flags('A')).toEqual([]);
  });

  it('learns nothing from a purge that ran blind', () => {
    const bench = new Bench();
    bench.goodFill(1, 100);
    bench.read('A', 7000);
    bench.ask('fill', [1]);
    bench.wait(2);
    expect([bench.open, bench.state.manifolds[0].recentS]).toEqual([['1', 'inlet A'], [2]]);
  });

  it('opens no exhaust valve on an array that has none, and the others stay shut', () => {
    const bench = new Bench();
    bench.ask('fill', [1]);
    expect(exhaustsOpen(bench.state)).toEqual([true, false]);
    expect(exhaustsOpen({ ...bench.state, general: { ...bench.state.general, exhaustValves: [] } })).toEqual([]);
  });

  it('that DGEN adds starts with no past, and a dewar keeps what it has learnt', () => {
    const bench = new Bench({ presets: [] });
    bench.goodFill(1, 100);
    bench.read('dewar', -300);
    bench.skip(3600);
    const array = smallArray();
    const relay = (channel) => ({ card: RELAY, channel });
    bench.dgen({
      ...array,
      manifolds: [...array.manifolds, { ...array.manifolds[0], inlet: relay(14), outlet: relay(15) }],
    });
    expect([bench.state.manifolds[2].closedAtMs, bench.state.dewars[0].roundUsePercent]).toEqual([null, [20]]);
  });
});

describe('a sensor', () => {
  it.each([
    [-1001, ['WARNING', 'WARN_RANGE', 'PRESENT']],
    [-1000, ['PRESENT']],
    [-590, ['PRESENT']],
    [-589, ['GAS', 'PRESENT']],
  ])('that reads %i mV shows %j', (mv, flags) => {
    const bench = new Bench();
    bench.read(1, mv);
    expect(bench.flags(1)).toEqual(flags);
  });

  it('with no reading is not out of range', () => {
    const bench = new Bench();
    bench.silent = true;
    bench.step();
    expect(bench.flags(1)).toEqual(['PRESENT']);
  });
});

describe('the usual time', () => {
  it('is the median of the last nine good fills, of which twenty are kept', () => {
    const bench = new Bench({ presets: [] });
    const lengthsS = Array.from({ length: 22 }, (_, index) => 100 + index);
    for (const seconds of lengthsS) bench.goodFill(1, seconds);
    const { recentS, recentGapsS } = bench.detector(1);
    expect([recentS, usualS({ recentS }), recentGapsS.length]).toEqual([lengthsS.slice(2), 117, 9]);
  });

  it('takes in no top-up, and warns of nothing before three fills are known', () => {
    const bench = new Bench({ presets: [] });
    for (const seconds of [200, 20, 500]) bench.goodFill(1, seconds);
    expect([bench.detector(1).recentS, bench.detector(1).recentGapsS.length, bench.alarmsOf('WARN_FILLT')]).toEqual([
      [200, 500],
      1,
      [],
    ]);
  });

  it('takes in no doubted fill that was asked for by hand', () => {
    const bench = new Bench({ presets: [] });
    for (let count = 0; count < 3; count++) bench.goodFill(1, 300);
    bench.skip(86_400);
    bench.goodFill(1, 120);
    expect([bench.outcomes(1).at(-1), bench.detector(1).recentS]).toEqual(['SUSPECT', [300, 300, 300]]);
  });
});

describe('a dewar', () => {
  it.each([
    [null, null],
    [100, 0],
    [350, 50],
    [-150, 0],
    [-151, null],
    [850, 100],
    [851, null],
  ])('that reads %s mV on a scale from 100 to 600 is %s%% full', (mv, percent) => {
    expect(dewarPercent({ dewarEmptyMv: 100, dewarFullMv: 600 }, { mv })).toBe(percent);
  });

  it('follows changes of 4 mV and more, and the loss of its reading', () => {
    const bench = new Bench();
    const seen = [-403, -404, -2].map((mv) => (bench.read('dewar', mv), bench.state.dewars[0].mv));
    bench.silent = true;
    bench.step();
    seen.push(bench.state.dewars[0].mv);
    bench.silent = false;
    bench.step();
    expect([...seen, bench.state.dewars[0].mv]).toEqual([-400, -404, -2, null, -2]);
  });

  it('remembers what the last four rounds took, from the level at the start of each', () => {
    const bench = new Bench({ presets: [] });
    for (const usedMv of [10, 20, 30, 40, 50]) {
      bench.read('dewar', GAS);
      bench.goodFill(1, 100);
      bench.read('dewar', GAS + usedMv);
      bench.wait(2);
      bench.skip(3600);
    }
    expect(bench.state.dewars[0].roundUsePercent.map(Math.round)).toEqual([4, 6, 8, 10]);
  });
});
