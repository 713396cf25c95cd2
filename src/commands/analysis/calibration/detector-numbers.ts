// Which detector each of some spectra is of.
import { posix } from 'node:path';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { listed } from '../../../common/words.js';
import { addressOfSpectrum, ITEM_BITS, ITEM_MASK } from '../../../sort/address.js';
import { compressionIn, detectorIn, GAIN_MATCHED_COMMENT } from '../../../sort/provenance.js';
import type { Spectrum } from '../../../spectra/items.js';

/** `spectrum` is why it could not be read, if it is text. */
export interface Member {
  name: string;
  label: string;
  spectrum: Spectrum | string;
}

export type Numbered = Member & { detector: number };

/** A sort program numbers detectors by their groups, or by their items if there is one group. */
function numberOfAddress(address: number, all: readonly number[]): number | undefined {
  const varying = [(each: number) => each >> ITEM_BITS, (each: number) => each & ITEM_MASK].filter(
    (partOf) => new Set(all.map(partOf)).size > 1,
  );
  return varying.length === 1 ? at(varying, 0)(address) : undefined;
}

/** A spectrum's Detector comment gives its number, or else its name does. Two with one number are refused, as is none. */
export function numbered(members: readonly Member[]): Numbered[] {
  const stems = members.map(({ label }) => posix.basename(label));
  const addresses = stems.flatMap((stem) => addressOfSpectrum(stem) ?? []);
  const labelOf = new Map<number, string>();
  return members.map((member, index) => {
    const { label, spectrum } = member;
    const address = addressOfSpectrum(at(stems, index));
    const digits = /(?<!\d)\d{1,9}$/.exec(at(stems, index))?.[0];
    const byName = address === undefined ? digits && Number(digits) : numberOfAddress(address, addresses);
    const detector = (typeof spectrum === 'string' ? undefined : detectorIn(spectrum.comments)) ?? byName;
    if (typeof detector !== 'number')
      throw new UserError(
        `The name ${label} does not say which detector it comes from: leave it out, or say so with COMMENT ${label} Detector: 7`,
      );
    const other = labelOf.get(detector);
    if (other !== undefined)
      throw new UserError(`${other} and ${label} are both from detector ${detector}: give only one of them`);
    labelOf.set(detector, label);
    return { ...member, detector };
  });
}

/** How many raw channels each of a spectrum's holds. */
export function rawChannelsIn({ comments, axes, title }: Spectrum): number {
  if (axes.length > 1) throw new UserError('The table is made from spectra of one dimension');
  if (comments.includes(GAIN_MATCHED_COMMENT) || RESCALED.test(title ?? ''))
    throw new UserError("The spectrum's channels are no longer those of the ADC, and the table is in raw channels");
  return compressionIn(comments);
}

/** What XSCALE adds to a title. */
const RESCALED = /\bx-scaled \(/i;

/** Short enough for a remark above a table that names them all. */
export const someSpectra = (names: readonly string[]): string =>
  names.length <= 4 ? listed(names, 'and') : `${names.slice(0, 3).join(', ')} and ${names.length - 3} more`;
