// Which spectra are the rings, what their angles are, and which spectra of a source run go with them.
import { posix } from 'node:path';
import type { Ring } from '../../../analysis/angles/ring-efficiency.js';
import { energyScaleOf } from '../../../analysis/identification/energy-peaks.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { type DetectorTable, readDetectorTable, valueFor } from '../../../sort/detectors.js';
import { anglesIn, detectorsIn, runsIn } from '../../../sort/provenance.js';
import { checkIndependent } from '../../../spectra/operations/dependent-errors.js';
import type { Context } from '../../core/context.js';
import type { NamedFile } from '../../core/file-values.js';
import { membersOf } from '../calibration/calibrate-set.js';
import { numbered } from '../calibration/detector-numbers.js';

export type Named = Omit<Ring, 'thetas'>;

/** Each must be calibrated, and be named once. */
export async function spectraNamed(context: Context, patterns: readonly string[]): Promise<Named[]> {
  const all: Named[] = [];
  for (const pattern of patterns) {
    for (const { label: name, spectrum } of await membersOf(context, pattern)) {
      if (typeof spectrum === 'string') throw new UserError(`${name}: ${spectrum}`);
      if (all.some((other) => other.name === name)) throw new UserError(`${name} is named twice`);
      energyScaleOf(spectrum, name);
      checkIndependent(spectrum);
      all.push({ name, spectrum });
    }
  }
  return all;
}

/** A name gives a detector's number, unless it is that of a ring and the table lists the ring's detectors one by one. */
function anglesFromTable({ name, spectrum }: Named, table: DetectorTable, file: string): number[] {
  const known = detectorsIn(spectrum.comments);
  const thetas = (known ?? numbered([{ name, label: name, spectrum }]).map(({ detector }) => detector)).map(
    (detector) => {
      const direction = valueFor(table, 'direction', detector, runsIn(spectrum.comments));
      if (!direction) throw new UserError(`${file} has no angle for detector ${detector}, which ${name} comes from`);
      return direction.theta;
    },
  );
  const alike = new Set(
    table.rows.filter(({ direction }) => direction?.theta === thetas[0]).map(({ detector }) => detector),
  );
  if (!known && alike.size > 1 && /ring/i.test(posix.basename(name)))
    throw new UserError(
      `${name} does not say which detectors it comes from: give angles=, or say so with COMMENT ${name} Detectors: 1-5`,
    );
  return thetas;
}

/** With neither a table nor typed angles, they are those that the sort recorded. */
export function placedRings(
  all: readonly Named[],
  file: NamedFile | undefined,
  typed: readonly number[] | undefined,
): Ring[] {
  if (file && typed) throw new UserError('Give either table= or angles=, and not both');
  if (typed && typed.length !== all.length)
    throw new UserError(
      `There ${all.length === 1 ? 'is' : 'are'} ${counted(all.length, 'spectrum', 'spectra')}, so give as many angles, not ${typed.length}`,
    );
  const table = file && readDetectorTable(file.path, file.name);
  return all.map((ring, index) => {
    const { comments } = ring.spectrum;
    if (typed) return { ...ring, thetas: (detectorsIn(comments) ?? [0]).map(() => at(typed, index)) };
    const thetas = table ? anglesFromTable(ring, table, file.name) : anglesIn(comments);
    if (thetas) return { ...ring, thetas };
    throw new UserError(
      `${ring.name} does not say what its angles are: give table= with the columns detector, theta and phi, or angles= with one for each spectrum`,
    );
  });
}

/** By their detectors if all say which those are, or else by name if the names are the same, or else in order. */
export function pairedWith(rings: readonly Named[], sources: readonly Named[]): Named[] {
  const byDetectors = ({ spectrum }: Named): string | undefined => detectorsIn(spectrum.comments)?.join();
  const byName = ({ name }: Named): string => posix.basename(name);
  const knowsDetectors = [...rings, ...sources].every(byDetectors);
  const keyOf = knowsDetectors ? byDetectors : byName;
  const partners = rings.map((ring) => sources.filter((each) => keyOf(each) === keyOf(ring)));
  if (partners.every(({ length }) => length === 1) && new Set(partners.flat()).size === rings.length)
    return partners.flat();
  const lone = rings.find((_, index) => at(partners, index).length === 0);
  if (knowsDetectors && lone)
    throw new UserError(`No spectrum of source= comes from the same detectors as ${lone.name}`);
  if (sources.length === rings.length && !knowsDetectors) return [...sources];
  throw new UserError(`source= must name one spectrum for each of the ${rings.length} rings`);
}
