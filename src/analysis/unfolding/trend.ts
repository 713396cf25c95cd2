// How a positive quantity goes with energy, from its values at a few lines.
import { at, clamp, firstAtLeast } from '../../common/collections.js';

export type Trend = (kev: number) => number;

/**
 * A cubic in logarithms that never overshoots its points, whose energies rise. Beyond the ends it is a power law, with
 * a power between the `powers`. One point gives the middle of those.
 */
export function trendThrough(
  points: readonly (readonly [kev: number, value: number])[],
  powers: [number, number],
): Trend {
  const [xs, ys] = [points.map(([kev]) => Math.log(kev)), points.map(([, value]) => Math.log(value))];
  const widths = xs.slice(1).map((x, index) => x - at(xs, index));
  const chords = widths.map((width, index) => (at(ys, index + 1) - at(ys, index)) / width);
  const inner = (index: number): number => {
    const [left, right, before, after] = [
      at(chords, index - 1),
      at(chords, index),
      at(widths, index - 1),
      at(widths, index),
    ];
    if (left * right <= 0) return 0;
    const parabola = (left * after + right * before) / (before + after);
    return Math.sign(left) * Math.min(Math.abs(parabola), 2 * Math.abs(left), 2 * Math.abs(right));
  };
  const slopes = xs.map((_, index) => {
    if (index > 0 && index < chords.length) return inner(index);
    const chord = chords[Math.min(index, chords.length - 1)] ?? (powers[0] + powers[1]) / 2;
    return chords.length < 2 ? chord : 2 * chord - inner(index === 0 ? 1 : index - 1);
  });
  return (kev) => {
    const x = Math.log(kev);
    const above = firstAtLeast(xs, x);
    if (above === 0 || above === xs.length) {
      const end = Math.max(0, above - 1);
      return Math.exp(at(ys, end) + clamp(at(slopes, end), ...powers) * (x - at(xs, end)));
    }
    const [width, chord] = [at(widths, above - 1), at(chords, above - 1)];
    const part = (x - at(xs, above - 1)) / width;
    const bend = (1 - part) * (at(slopes, above - 1) - chord) - part * (at(slopes, above) - chord);
    return Math.exp(at(ys, above - 1) + width * part * (chord + (1 - part) * bend));
  };
}
