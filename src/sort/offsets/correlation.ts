// Where two lists of times may coincide, over a range so wide that their pairs could not be counted one by one.

const CANDIDATES = 4;
/** In standard deviations. The highest of a million bins reaches this by chance. */
const LEAST_EXCESS = 4.5;
const FLANK_BINS = 16;

interface Complex {
  real: Float64Array;
  imaginary: Float64Array;
}

/** Correlates lists with one base. The times are folded into one period, which a lag is therefore known only within. */
export class Correlation {
  readonly binPs: number;
  readonly #turns: Complex;
  readonly #base: Complex;

  /** `bins` is a power of two. */
  constructor(
    base: Float64Array,
    readonly periodPs: number,
    readonly bins: number,
  ) {
    this.binPs = periodPs / bins;
    // Each stage of the transform has its own run of factors, which it can then read in order.
    const [real, imaginary] = [new Float64Array(bins), new Float64Array(bins)];
    for (let half = 1; half < bins; half *= 2) {
      for (let index = 0; index < half; index++) {
        real[half + index] = Math.cos((Math.PI * index) / half);
        imaginary[half + index] = -Math.sin((Math.PI * index) / half);
      }
    }
    this.#turns = { real, imaginary };
    this.#base = this.#transformOf(base);
  }

  /** The likeliest amounts by which these times are later than the base's. */
  lagsOf(late: Float64Array): number[] {
    const [{ real, imaginary }, base] = [this.#transformOf(late), this.#base];
    for (let bin = 0; bin < this.bins; bin++) {
      const [a, b, c, d] = [real[bin] ?? 0, imaginary[bin] ?? 0, base.real[bin] ?? 0, base.imaginary[bin] ?? 0];
      real[bin] = (a * c + b * d) / this.bins;
      imaginary[bin] = (b * c - a * d) / this.bins;
    }
    transformBack({ real, imaginary }, this.#turns);
    return highestBins(real).map((bin) => (bin + 0.5) * this.binPs);
  }

  #transformOf(times: Float64Array): Complex {
    const { bins, periodPs } = this;
    const values = { real: new Float64Array(bins), imaginary: new Float64Array(bins) };
    for (const time of times) {
      const bin = ((time / periodPs - Math.floor(time / periodPs)) * bins) & (bins - 1);
      values.real[bin] = (values.real[bin] ?? 0) + 1;
    }
    transform(values, this.#turns);
    return values;
  }
}

/** The fast Fourier transform. It leaves its result in the order of reversed bits, which `transformBack` starts from. */
function transform({ real, imaginary }: Complex, turns: Complex): void {
  for (let half = real.length >> 1; half >= 1; half >>= 1) {
    for (let start = 0; start < real.length; start += 2 * half) {
      for (let a = start, b = start + half, turn = half; turn < 2 * half; a++, b++, turn++) {
        const x = (real[a] ?? 0) - (real[b] ?? 0);
        const y = (imaginary[a] ?? 0) - (imaginary[b] ?? 0);
        real[a] = (real[a] ?? 0) + (real[b] ?? 0);
        imaginary[a] = (imaginary[a] ?? 0) + (imaginary[b] ?? 0);
        real[b] = x * (turns.real[turn] ?? 0) - y * (turns.imaginary[turn] ?? 0);
        imaginary[b] = x * (turns.imaginary[turn] ?? 0) + y * (turns.real[turn] ?? 0);
      }
    }
  }
}

function transformBack({ real, imaginary }: Complex, turns: Complex): void {
  for (let half = 1; half < real.length; half *= 2) {
    for (let start = 0; start < real.length; start += 2 * half) {
      for (let a = start, b = start + half, turn = half; turn < 2 * half; a++, b++, turn++) {
        const x = (real[b] ?? 0) * (turns.real[turn] ?? 0) + (imaginary[b] ?? 0) * (turns.imaginary[turn] ?? 0);
        const y = (imaginary[b] ?? 0) * (turns.real[turn] ?? 0) - (real[b] ?? 0) * (turns.imaginary[turn] ?? 0);
        real[b] = (real[a] ?? 0) - x;
        imaginary[b] = (imaginary[a] ?? 0) - y;
        real[a] = (real[a] ?? 0) + x;
        imaginary[a] = (imaginary[a] ?? 0) + y;
      }
    }
  }
}

/** Those that, with the next bin, stand highest above their neighbours. A peak is always shared between two bins. */
function highestBins(counts: Float64Array): number[] {
  const countAt = (bin: number): number => counts[bin & (counts.length - 1)] ?? 0;
  const twoAt = (bin: number): number => countAt(bin) + countAt(bin + 1);
  let best: { bin: number; excess: number }[] = [];
  let [least, nearby] = [LEAST_EXCESS, 0];
  for (let bin = -FLANK_BINS; bin < FLANK_BINS + 2; bin++) nearby += countAt(bin);
  for (let bin = 0; bin < counts.length; bin++) {
    const two = twoAt(bin);
    const expected = (nearby - two) / FLANK_BINS;
    const excess = (two - expected) / Math.sqrt(expected + 1);
    if (excess > least && two >= twoAt(bin - 1) && two > twoAt(bin + 1)) {
      best = [...best, { bin, excess }].sort((a, b) => b.excess - a.excess).slice(0, CANDIDATES);
      least = best[CANDIDATES - 1]?.excess ?? least;
    }
    nearby += countAt(bin + FLANK_BINS + 2) - countAt(bin - FLANK_BINS);
  }
  return best.map(({ bin }) => bin);
}
