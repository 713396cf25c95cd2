import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { overlaps } from '../../src/figures/drawing.js';
import { drawPanel, frameOf, placingOf } from '../../src/figures/panel/index.js';
import { tickingOf } from '../../src/figures/panel/ticks.js';
import { boundsOf, literal } from '../../src/figures/text.js';

const RECT = { left: 0, bottom: 0, width: 400, height: 250 };
const LOOKS = { size: 9, colour: true };
const flat = (marks) => marks.flatMap((mark) => (mark.kind === 'clipped' ? flat(mark.marks) : [mark]));
const words = (runs) => runs.map(({ text, level }) => (level === 1 ? `^${text}` : text)).join('');

function linePanel(ys, { scale = 'linear', ...rest } = {}) {
  return {
    kind: 'line',
    x: { title: literal('x'), scale: 'linear', shown: { low: -0.5, high: ys.length - 0.5 } },
    y: { title: literal('y'), scale, shown: {} },
    traces: [{ style: 'steps', xs: ys.map((_, index) => index), ys }],
    ...rest,
  };
}

describe('ticks', () => {
  const ticks = (low, high, scale = 'linear', more = {}) => {
    const axis = { title: literal('Counts'), scale, shown: { low, high }, ...more };
    const { title, ticks: all } = tickingOf(axis, axis, 300, 9, 'across');
    return { title: words(title), labels: all.flatMap(({ label }) => (label ? words(label) : [])), all };
  };

  test('are round, with a true minus and no binary noise', () => {
    expect(ticks(-0.35, 0.35).labels).toEqual(['−0.3', '−0.2', '−0.1', '0.0', '0.1', '0.2', '0.3']);
  });

  test('put a large power of ten in the title', () => {
    expect(ticks(0, 3.2e6)).toMatchObject({
      title: 'Counts (×10^6)',
      labels: ['0.0', '0.5', '1.0', '1.5', '2.0', '2.5', '3.0'],
    });
  });

  test('mark decades', () => {
    const { labels, all } = ticks(1, 1000, 'log');
    expect(labels).toEqual(['10^0', '10^1', '10^2', '10^3']);
    expect(all.map(({ fraction }) => fraction)).toContainEqual(expect.closeTo(Math.log10(2) / 3, 9));
  });

  test('stand at the channel of a round energy', () => {
    const coordinates = Array.from({ length: 20_001 }, (_, index) => 10 + index / 1000);
    const conversion = { coordinates, values: coordinates.map((channel) => channel ** 2) };
    const { all } = ticks(10, 30, 'linear', { conversion });
    expect(all.find(({ label }) => label && words(label) === '400').fraction).toBeCloseTo(0.5, 9);
  });
});

test('no peak or dip of a long spectrum is lost, and its line has a bounded number of corners', () => {
  const ys = Array.from({ length: 200_000 }, (_, index) => 100 + (index % 7));
  [ys[12_345], ys[150_001]] = [1000, 1];
  const panel = linePanel(ys);
  const placing = placingOf(panel, frameOf(panel, RECT, LOOKS), LOOKS);
  const [corners] = flat(drawPanel(panel, RECT, LOOKS))[0].pieces;
  const heights = corners.filter((_, index) => index % 2 === 1);
  expect([Math.min(...heights), Math.max(...heights)]).toEqual([placing.y(1), placing.y(1000)]);
  expect(heights.length).toBeLessThan(10 * RECT.width);
});

test('labels touch no other text and no data, and stay on the page', () => {
  const peaks = fc.array(
    fc.record({ at: fc.integer({ min: 0, max: 1999 }), height: fc.integer({ min: 20, max: 1e5 }) }),
    { minLength: 1, maxLength: 80 },
  );
  let labelled = 0;
  fc.assert(
    fc.property(peaks, fc.constantFrom('linear', 'log'), fc.boolean(), (all, scale, withLegend) => {
      const ys = Array.from({ length: 2000 }, (_, x) =>
        all.reduce((sum, { at, height }) => sum + height * Math.exp(-((x - at) ** 2) / 8), 10),
      );
      const panel = linePanel(ys, { scale, labels: all.map(({ at }) => ({ at, text: literal(`${at}.0`) })) });
      if (withLegend) panel.traces = ['first', 'second'].map((name) => ({ ...panel.traces[0], name: literal(name) }));
      const placing = placingOf(panel, frameOf(panel, RECT, LOOKS), LOOKS);
      const texts = flat(drawPanel(panel, RECT, LOOKS)).filter(({ kind }) => kind === 'text');
      const inked = texts.map((text) => {
        const { left, bottom, width, height } = boundsOf(text);
        return {
          left: left + 0.2 * text.size,
          bottom: bottom + 0.2 * text.size,
          width: width - 0.4 * text.size,
          height: height - 0.4 * text.size,
        };
      });
      for (const [index, rect] of inked.entries()) {
        expect(inked.slice(0, index).filter((other) => overlaps(rect, other))).toEqual([]);
        expect(
          Math.min(
            rect.left,
            rect.bottom,
            RECT.width - rect.left - rect.width,
            RECT.height - rect.bottom - rect.height,
          ),
        ).toBeGreaterThan(0);
        if (!/^\d+\.0$/.test(words(texts[index].runs)) || !texts[index].degrees) continue;
        const under = ys.filter((_, x) => placing.x(x) >= rect.left && placing.x(x) <= rect.left + rect.width);
        expect(placing.y(Math.max(...under))).toBeLessThan(rect.bottom);
        labelled++;
      }
    }),
    { seed: 10, numRuns: 40 },
  );
  expect(labelled).toBeGreaterThan(150);
});

test('no line goes without a label while a weaker neighbour has one', () => {
  // Each is far enough from the others to be seen by itself.
  const slots = fc.uniqueArray(fc.integer({ min: 2, max: 97 }), { minLength: 20, maxLength: 60 });
  let leftOut = 0;
  fc.assert(
    fc.property(slots, fc.constantFrom('linear', 'log'), (all, scale) => {
      const lines = all.map((slot, rank) => ({ at: 20 * slot, height: 1e5 * 0.93 ** rank }));
      const ys = Array.from({ length: 2000 }, (_, x) =>
        lines.reduce((sum, { at, height }) => sum + height * Math.exp(-((x - at) ** 2) / 8), 10),
      );
      const panel = linePanel(ys, {
        scale,
        labels: lines.map(({ at }) => ({ at, text: literal(`${at}.0`), found: true })),
      });
      const texts = flat(drawPanel(panel, RECT, LOOKS)).flatMap(({ runs, degrees }) => (degrees ? words(runs) : []));
      const hasLabel = ({ at }) => texts.includes(`${at}.0`);
      expect(lines.slice(0, 2).map(hasLabel)).toEqual([true, true]);
      for (const [rank, strong] of lines.entries()) {
        if (hasLabel(strong)) continue;
        expect(lines.slice(rank).filter((weak) => hasLabel(weak) && Math.abs(weak.at - strong.at) <= 100)).toEqual([]);
        leftOut++;
      }
    }),
    { seed: 11, numRuns: 12 },
  );
  expect(leftOut).toBeGreaterThan(10);
});

test('error bars reach the ends of their errors, which are in the frame', () => {
  const trace = { style: 'points', xs: [1, 2], ys: [5, 6], yBars: { lows: [2, 5], highs: [7, 11] } };
  const panel = { ...linePanel([0, 0, 0, 0]), traces: [trace] };
  const frame = frameOf(panel, RECT, LOOKS);
  const placing = placingOf(panel, frame, LOOKS);
  const ends = flat(drawPanel(panel, RECT, LOOKS))[0].pieces.map((piece) => piece[3]);
  expect(ends).toEqual([2, 7, 5, 11].map(placing.y));
  expect(Math.max(...ends)).toBeLessThan(frame.bottom + frame.height);
  expect(Math.min(...ends)).toBeGreaterThan(frame.bottom);
});
