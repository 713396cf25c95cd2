// Gathers the fits of one or more spectra into a table, with their relative intensities.
import { type Line, relativeIntensity } from '../../../analysis/kept-fits/intensities.js';
import type { FitRecord } from '../../../analysis/kept-fits/record.js';
import {
  asListed,
  countOfFits,
  type FitTable,
  fitTableLines,
  type LeftOut,
  leftOutText,
  type ListedFit,
  notesOnFits,
} from '../../../analysis/results/fit-list.js';
import { fitResult } from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { KEV } from '../../../spectra/axis-units.js';
import { withAxis } from '../../../spectra/edits.js';
import { energiesOf } from '../../../spectra/energy-axis.js';
import type { Efficiency, Spectrum } from '../../../spectra/items.js';
import type { Outcome } from '../../../syntax/outcome.js';
import type { Quantity } from '../../../syntax/quantities.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Effective } from '../../../workspace/log/repeating.js';
import type { Context } from '../../core/context.js';
import { type Attempted, leftOutOf } from './batch.js';

export interface IntensityRequest {
  reference?: Quantity | undefined;
  /** The name of a spectrum that has the curve, or NONE for plain ratios of areas. */
  efficiency?: string | undefined;
}

type ListedLine = Line & { peak: ListedFit['peaks'][number] };

async function efficiencyNamed(context: Context, name: string): Promise<Efficiency> {
  const { efficiency } = at((await spectrumOf(context, name)).spectrum.axes, 0);
  if (!efficiency) throw new UserError(`${name} has no efficiency: fit one with EFFICIENCY`);
  if (efficiency.against !== 'energy')
    throw new UserError(
      `The efficiency of ${name} is against its own channels, and so cannot be used for another spectrum`,
    );
  return efficiency;
}

export class FitTableBuilder {
  readonly fits: ListedFit[] = [];
  readonly leftOut: LeftOut[] = [];
  readonly warnings: string[] = [];
  readonly #references: FitTable['references'] = [];
  /** The spectra that have no intensities, and why. */
  readonly #refusals: string[] = [];
  #reference: Quantity | undefined;

  /** `efficiency` takes the place of each spectrum's own, and null stands for none. */
  private constructor(
    private readonly request: IntensityRequest,
    private readonly efficiency: Efficiency | null | undefined,
  ) {
    this.#reference = request.reference;
  }

  static async start(context: Context, request: IntensityRequest): Promise<FitTableBuilder> {
    const { efficiency: name } = request;
    return new FitTableBuilder(
      request,
      name === undefined ? name : name === 'NONE' ? null : await efficiencyNamed(context, name),
    );
  }

  add(
    name: string,
    own: Spectrum,
    attempts: readonly Attempted[],
    stateOf: (record: FitRecord) => { stored: boolean; refitted?: boolean },
  ): void {
    const spectrum = this.efficiency ? withAxis(own, 0, { efficiency: this.efficiency }) : own;
    const { efficiency } = at(spectrum.axes, 0);
    const lines = attempts.flatMap((attempt): ListedLine[] => {
      if (!('record' in attempt)) return [];
      const [{ options, fit }, { stored, refitted }] = [attempt.record, stateOf(attempt.record)];
      const listed = asListed(fitResult(name, spectrum, options, fit), attempt.number, stored, refitted);
      this.fits.push(listed);
      return listed.peaks.map((peak, index) => {
        return {
          fit,
          index,
          peak,
          x: efficiency?.against === 'channel' ? peak.centroid[0] : (peak.energy?.[0] ?? NaN),
        };
      });
    });
    this.leftOut.push(...leftOutOf(name, attempts));
    const refusal = lines.length > 0 && this.#addIntensities(name, spectrum, lines);
    if (refusal) this.#refusals.push(`${name} has no intensities, as ${refusal}`);
  }

  /** Gives the reason if it cannot. */
  #addIntensities(name: string, { axes }: Spectrum, lines: readonly ListedLine[]): string | undefined {
    const efficiency = this.efficiency === null ? null : at(axes, 0).efficiency;
    if (!efficiency && this.efficiency !== null) {
      return (
        this.request.reference &&
        'it has no efficiency. Give efficiency=name, or efficiency=NONE for plain ratios of areas'
      );
    }
    if (!energiesOf(at(axes, 0)) && (efficiency?.against === 'energy' || this.#reference?.unit === KEV))
      return 'it has no energy calibration';
    const strengthOf = ({ peak }: ListedLine): number => {
      const [value = 0, error = 0] = (efficiency ? peak.corrected_area : peak.area) ?? [];
      return !peak.trouble && peak.area[0] > 3 * peak.area[1] && error < Infinity ? value : 0;
    };
    const reference = this.#reference
      ? nearest(lines, this.#reference)
      : lines.reduce((a, b) => (strengthOf(b) > strengthOf(a) ? b : a));
    if (typeof reference === 'string') return reference;
    if (!(strengthOf(reference) > 0)) return 'the area or the efficiency of the reference line is too ill-determined';
    for (const line of lines)
      line.peak.intensity = line.peak.trouble ? null : relativeIntensity(line, reference, efficiency);
    const { centroid, energy } = reference.peak;
    this.#references.push({ name, centroid: centroid[0], energy: energy?.[0] ?? null, corrected: efficiency !== null });
    // Rows of different spectra are compared, so all have the line that the first one chose.
    this.#reference ??= { value: (energy ?? centroid)[0], unit: energy ? KEV : undefined };
    return undefined;
  }

  /** `unstored` are the fits that would have to be made again to repeat this table. */
  finish(context: Context, what: string, unstored: readonly Effective[] = []): Outcome {
    const { fits, leftOut } = this;
    const [refusal] = this.#refusals;
    if (refusal && this.request.reference && this.#references.length === 0) throw new UserError(refusal);
    const warnings = [...leftOut.map(leftOutText), ...this.#refusals, ...this.warnings];
    const result = {
      title: `${what}: ${countOfFits(fits)}`,
      fits,
      left_out: leftOut,
      references: this.#references,
      warnings,
    };
    if (fits.length > 0)
      toJournal(
        context,
        result.title,
        [...fitTableLines(result), ...warnings, ...notesOnFits(result)],
        undefined,
        unstored,
      );
    return { view: 'fits', result };
  }
}

/** The peak within a FWHM of a place, or why there is none. */
function nearest(lines: readonly ListedLine[], { value, unit }: Quantity): ListedLine | string {
  const inKev = unit === KEV;
  if (unit && !inKev) return `reference= is an energy or a channel, and not in ${unit}`;
  const widthsAway = ({ peak }: ListedLine): number => {
    const [place, width] = inKev ? [peak.energy, peak.fwhm_kev] : [peak.centroid, peak.fwhm];
    return place && width ? Math.abs(place[0] - value) / width[0] : Infinity;
  };
  const line = lines.reduce((a, b) => (widthsAway(b) < widthsAway(a) ? b : a));
  if (widthsAway(line) <= 1) return line;
  const typed = Number(value.toFixed(2));
  if (inKev) return `none of its fitted peaks is at ${typed} keV`;
  return `none of its fitted peaks is at channel ${typed}${line.peak.energy ? `. For an energy write ${typed}keV` : ''}`;
}
