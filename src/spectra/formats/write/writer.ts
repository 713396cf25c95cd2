import { UserError } from '../../../common/errors.js';
import { printable } from '../../../common/words.js';
import { energyAt, fromOrigin, gainAt, inKev, isPlaceholder, polynomialProduct } from '../../calibration.js';
import { KIND_NAMES, kindOf } from '../../item-types.js';
import type { Axis, Calibration, Counts, Item, Spectrum } from '../../items.js';
import { areCounts, channelsOf } from '../../spectrum.js';
import type { Work } from '../../turns.js';
import { MAX_ANALYSER_CHANNELS, MAX_COEFFICIENTS } from '../format.js';

export type Content = string | Uint8Array;

export interface Writer {
  /** As the reader of the format gives it, where that is more than a table. */
  name: string;
  write: (items: readonly Item[], job: Job) => Content | Work<Content>;
}

/** What a spectrum may have besides its counts, by the words for losing it. */
const FEATURES = {
  title: ({ title }) => title !== null,
  comments: ({ comments }) => comments.length > 0,
  times: ({ liveTimeS, realTimeS }) => liveTimeS !== null || realTimeS !== null,
  date: ({ measured }) => measured !== null,
  calibration: ({ axes }) => axes.some(({ calibration }) => calibration),
  'calibration errors': ({ axes }) => axes.some(({ calibration }) => calibration?.covariance),
  'deviation pairs': ({ axes }) =>
    axes.some(({ calibration }) => calibration?.deviations && calibration.joined !== 'lines'),
  efficiency: ({ axes }) => axes.some(({ efficiency }) => efficiency),
  widths: ({ axes }) => axes.some(({ widths }) => widths),
  continuum: ({ axes }) => axes.some(({ continuum }) => continuum),
  errors: ({ errors }) => errors !== null && errors !== 'counting',
  partitions: ({ partitions }) => partitions.length > 0,
  'first channel number': ({ axes }) => axes.some(({ first }) => first !== 0),
} satisfies Record<string, (spectrum: Spectrum) => boolean>;

const CURES: Partial<Record<Item['type'], string>> = {
  spectrum: 'write .npy instead',
  graph: 'write .csv instead',
  map: 'write .csv instead',
};

export type Feature = keyof typeof FEATURES;
export const ALL_FEATURES = Object.keys(FEATURES) as readonly Feature[];

/** The errors that a file has to state. Counts that were shared between channels no longer look like counts. */
export function errorsToWrite({ counts, errors }: Spectrum): Counts | null {
  return errors !== 'counting' ? errors : areCounts(counts) ? null : Float64Array.from(counts, Math.sqrt);
}

/** Whether a reader would give it counting errors that are plainly not its own. Some channels of each part are enough. */
function wouldPassForCounts({ counts, errors }: Spectrum): boolean {
  if (errors === null || errors === 'counting') return false;
  let [total, variance] = [0, 0];
  for (let index = 0; index < counts.length; index += Math.floor(counts.length / 2 ** 18) | 1) {
    const count = counts[index] ?? 0;
    if (count < 0 || !Number.isInteger(count)) return false;
    [total, variance] = [total + count, variance + (errors[index] ?? 0) ** 2];
  }
  return variance > 1.1 * total && areCounts(counts);
}

/** A line that moves by more than this has not kept its energy. */
export const MAX_MISS_CHANNELS = 0.01;

/** How far, in channels, a line would move if the one calibration stood for the other. */
export function worstMiss(right: Calibration, written: Calibration, first: number, length: number): number {
  let worst = 0;
  for (let channel = first; channel < first + length; channel += Math.ceil(length / 2 ** 12)) {
    const width = gainAt(right, channel);
    worst = Math.max(worst, Math.abs((energyAt(written, channel) - energyAt(right, channel)) / width) || 0);
  }
  return worst;
}

/** Readers take `0 1` for an analyser that was never calibrated, so a true 1 keV a channel gets the least of offsets. */
export function unlikePlaceholder(coefficients: readonly number[]): number[] {
  return isPlaceholder(coefficients) ? [1e-9, ...coefficients.slice(1)] : [...coefficients];
}

/** Below each channel, and above the last. */
export function edgesOf(calibration: Calibration, first: number, length: number): Float64Array {
  return new Float64Array(length + 1).map((_, index) =>
    Number(energyAt(calibration, first + index - 0.5).toPrecision(15)),
  );
}

/** One conversion: its checks, and the account of what the format could not hold. */
export class Job {
  readonly lost = new Set<string>();

  constructor(
    readonly source: string,
    readonly format: string,
    /** Of each item, for a format that names them. */
    readonly names: readonly string[],
  ) {}

  refusal(what: string, cure = 'write .npy or .csv instead'): UserError {
    return new UserError(`${this.format} cannot hold ${what}: ${cure}`);
  }

  /** The items as spectra of up to so many dimensions. Whatever they have that is not `kept` is noted as lost. */
  spectra(items: readonly Item[], mostAxes: number, kept: readonly Feature[]): Spectrum[] {
    return items.map((item) => {
      if (item.type !== 'spectrum' || item.axes.length > mostAxes) {
        throw this.refusal(
          `${this.source}, which is a ${KIND_NAMES[kindOf(item)]}`,
          CURES[item.type] ?? 'EXPORT it instead',
        );
      }
      if (!kept.includes('errors') && wouldPassForCounts(item)) {
        const cure = 'write .Spe or .csv instead, or give them up with ERRORS name COUNTING';
        throw this.refusal(`the errors of ${this.source}, whose values would be taken for plain counts`, cure);
      }
      for (const feature of ALL_FEATURES) {
        if (!kept.includes(feature) && FEATURES[feature](item)) this.lost.add(feature);
      }
      return item;
    });
  }

  spectrum(items: readonly Item[], mostAxes: number, kept: readonly Feature[]): Spectrum {
    const [only, ...more] = this.spectra(items, mostAxes, kept);
    if (only && more.length === 0) return only;
    throw this.refusal(
      `the ${items.length} spectra of ${this.source}`,
      `pick one, as in ${this.source}#1, or write .n42`,
    );
  }

  checkLength(channels: number, most = MAX_ANALYSER_CHANNELS): void {
    if (channels > most) throw this.refusal(`more than ${most} channels`, 'write .npy instead');
  }

  /** Refuses counts that the format would wrap or round. */
  checkCounts(
    { counts, axes }: Spectrum,
    low: number,
    high: number,
    mustBeWhole = true,
    start = 0,
    end = counts.length,
  ): void {
    for (let index = start; index < end; index++) {
      const count = counts[index] ?? 0;
      if (count >= low && count <= high && (!mustBeWhole || Number.isInteger(count))) continue;
      let rest = index;
      const channel = axes.map(({ first, length }) => {
        const along = rest % length;
        rest = (rest - along) / length;
        return first + along;
      });
      const range = `${mustBeWhole ? 'whole ' : ''}numbers from ${low} to ${high}`;
      throw this.refusal(`${count} in channel ${channel.join(',')}, only ${range}`);
    }
  }

  /** The axis's first channel, or 0 if the format cannot number it so. */
  firstChannel(axis: Axis, highest: number): number {
    if (axis.first >= 0 && channelsOf(axis).last <= highest) return axis.first;
    if (axis.first !== 0) this.lost.add('first channel number');
    return 0;
  }

  /** The calibration in keV, for a file whose channels start at `first`. One in another unit is noted as lost. */
  calibration(axis: Axis, first: number): Calibration | undefined {
    const calibration = inKev(axis.calibration);
    if (!calibration && axis.calibration) this.lost.add('calibration');
    if (!calibration) return undefined;
    const moved = fromOrigin(calibration, axis.first - first);
    const { form, coefficients, joined, deviations } = moved;
    const terms = form === 'polynomial' ? coefficients : polynomialProduct(coefficients, coefficients);
    const plain: Calibration = { ...moved, form: 'polynomial', coefficients: terms };
    if (terms.slice(MAX_COEFFICIENTS).some((term) => term !== 0)) {
      this.lost.add('calibration');
      return undefined;
    }
    const asRead: Calibration = { ...plain, joined: joined ?? 'spline' };
    if (deviations && worstMiss(plain, asRead, first, axis.length) > MAX_MISS_CHANNELS) {
      this.lost.add('curve between the deviation pairs');
    }
    return { ...plain, coefficients: terms.slice(0, MAX_COEFFICIENTS) };
  }

  /** UTF-8 for a field of fixed size, cut between characters. */
  titleField(title: string | null, sizeBytes: number): Buffer {
    const text = printable(title ?? '');
    const field = Buffer.alloc(sizeBytes);
    const length = field.write(text);
    if (length < Buffer.byteLength(text)) this.lost.add('end of the title');
    return field.subarray(0, length);
  }
}
