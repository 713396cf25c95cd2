// Scaling the terms of a sum to one live time.
import { sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Spectrum } from '../items.js';

export type Times = Pick<Spectrum, 'liveTimeS' | 'realTimeS'>;

export interface TimedTerm {
  name: string;
  spectrum: Times;
  coefficient: number;
  /** Terms of one group count as one measurement, which is scaled to the live time of the first term's group. */
  timeGroup?: number | undefined;
}

/** Each is null unless all of them have it. */
export function timesOf(all: readonly Times[]): Times {
  const total = (field: keyof Times): number | null =>
    all.length > 0 && all.every((each) => each[field] !== null) ? sumOf(all.map((each) => each[field] ?? 0)) : null;
  return { liveTimeS: total('liveTimeS'), realTimeS: total('realTimeS') };
}

/** The terms with the coefficients that they come to, and the times of the result. Those are null if nothing is scaled. */
export function scaledByTime<Term extends TimedTerm>(
  terms: readonly Term[],
): { terms: readonly Term[]; times: Times | null } {
  const lead = terms[0]?.timeGroup;
  if (lead === undefined) return { terms, times: null };
  const seconds = new Map<number | undefined, number>();
  for (const { name, spectrum, timeGroup } of terms) {
    if (!spectrum.liveTimeS) throw new UserError(`${name} has no live time to scale by: give it one with LIVETIME`);
    seconds.set(timeGroup, (seconds.get(timeGroup) ?? 0) + spectrum.liveTimeS);
  }
  const factorOf = ({ timeGroup }: Term): number => (seconds.get(lead) ?? 1) / (seconds.get(timeGroup) ?? 1);
  const first = terms.filter(({ timeGroup }) => timeGroup === lead);
  // A first term that is multiplied no longer has the counts of its measuring time.
  const isWhole = first.every(({ coefficient }) => Math.abs(coefficient) === 1);
  return {
    terms: terms.map((term) => ({ ...term, coefficient: term.coefficient * factorOf(term) })),
    times: timesOf(isWhole ? first.map(({ spectrum }) => spectrum) : []),
  };
}
