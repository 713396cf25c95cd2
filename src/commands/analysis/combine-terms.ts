// From the words of COMBINE to its terms: what the patterns match, and what is to be done about live times.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { matchAll } from '../../spectra/database/sets.js';
import { type Kind, SPECTRUM_KINDS, withoutExtension } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { brief } from '../../spectra/operations/derive.js';
import { type Times, timesOf } from '../../spectra/operations/live-times.js';
import { summedIn, withoutCopies } from '../../spectra/operations/provenance.js';
import { mapInTurns, type Work } from '../../spectra/turns.js';
import { numberIn } from '../../syntax/numbers.js';
import type { Source } from '../../workspace/boxes/large-sum.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { databaseOf } from '../../workspace/database/open.js';
import type { Context } from '../core/context.js';

/** One word of the command, with all that it stands for. */
export interface Written<Match> {
  text: string;
  coefficient: number;
  /** It has a sign at most, and no number. */
  isBare: boolean;
  matches: Match[];
  /** The place among those of the item that the result is to replace, if a pattern has matched it. */
  replaced?: number | undefined;
}

export interface Opened {
  name: string;
  item: Item;
}

const COMBINED: readonly Kind[] = [...SPECTRUM_KINDS, 'graph', 'map'];
export const WITH_SCALERS: readonly Kind[] = [...COMBINED, 'scaler'];
const TERM = /^([+-]?)(?:((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\*(?=.))?(.*)$/is;
/** Live times that differ by a smaller part than this are equal. */
const SAME_TIME = 1e-3;

/** `a`, `-b`, `0.5*ge*`, `#2`. A sign may stand alone before its term. `out` is the name of the result. */
export async function writtenIn(
  words: readonly string[],
  out: string | undefined,
  context: Context,
): Promise<Written<Source>[]> {
  const database = databaseOf(context);
  const placeOf = (name: string): string => withoutExtension(database.fullName(name));
  const written: Written<Source>[] = [];
  const matchesOf = async (text: string): Promise<Pick<Written<Source>, 'matches' | 'replaced'>> => {
    // A sort's folder holds both, and there `run7/*` means the spectra.
    const entries = await matchAll(database, [text], COMBINED).catch(() => matchAll(database, [text], WITH_SCALERS));
    const places = out !== undefined && isPattern(text) ? await mapInTurns(entries, ({ name }) => placeOf(name)) : [];
    const replaced = out === undefined ? -1 : places.indexOf(placeOf(out));
    return { matches: entries.map(({ name }) => name), replaced: replaced < 0 ? undefined : replaced };
  };
  let sign = 1;
  for (const [index, word] of words.entries()) {
    const [, minus, size, text = ''] = TERM.exec(word) ?? [];
    if (minus === '-') sign = -sign;
    if (text === '' && (minus === '' || index === words.length - 1)) throw new UserError('A term has no spectrum');
    if (text === '') continue;
    const [box, coefficient] = [boxNamed(text, context), sign * numberIn(size ?? '1')];
    written.push({
      text,
      coefficient,
      isBare: size === undefined,
      ...(box ? { matches: [box.current] } : await matchesOf(text)),
    });
    sign = 1;
  }
  return written;
}

interface Sifted<Match> {
  kept: Match[];
  remarks: string[];
}

function* sifted<Match extends Opened>({ text, matches, replaced }: Written<Match>): Work<Sifted<Match>> {
  if (!isPattern(text)) return { kept: matches, remarks: [] };
  if (replaced === undefined) return yield* withoutCopies(matches);
  const { name, item } = at(matches, replaced);
  if (summedIn(item, new Set(matches.map((each) => each.name))).length === 0 || matches.length === 1) {
    throw new UserError(
      `${text} matches ${name}, which the result would replace: give another out=, or name each term`,
    );
  }
  const { kept, remarks } = yield* withoutCopies(matches.toSpliced(replaced, 1));
  return { kept, remarks: [`${name} is the earlier result, so it is left out`, ...remarks] };
}

/** Takes from each pattern an earlier result, and the matches that were made from its other matches. */
export function* withoutRepeats<Match extends Opened>(
  all: readonly Written<Match>[],
): Work<{ written: Written<Match>[]; remarks: string[] }> {
  const sets: Sifted<Match>[] = [];
  for (const word of all) sets.push(yield* sifted(word));
  return {
    written: all.map((each, index) => ({ ...each, matches: at(sets, index).kept })),
    remarks: sets.flatMap(({ remarks }) => remarks),
  };
}

/** Only a spectrum has any. */
export const timesIn = ({ item }: Opened): Times =>
  item.type === 'spectrum' ? item : { liveTimeS: null, realTimeS: null };

const liveTimeOf = (...all: Written<Opened>[]): number | null =>
  timesOf(all.flatMap(({ matches }) => matches.map(timesIn))).liveTimeS || null;

const differ = (a: number | null, b: number | null): boolean =>
  a !== null && b !== null && Math.abs(a / b - 1) > SAME_TIME;

/** The two terms whose live times make a subtraction with no coefficient ambiguous. Undefined if it is not. */
export function unequalTimes(all: readonly Written<Opened>[]): { text: string; time: string }[] | undefined {
  const [added = [], taken = []] = [1, -1].map((sign) =>
    all.filter(({ coefficient }) => Math.sign(coefficient) === sign),
  );
  const lead = added[0];
  if (!lead?.isBare) return undefined;
  const odd = taken.find((each) => each.isBare && differ(liveTimeOf(each), liveTimeOf(lead)));
  const [plus, minus] = [liveTimeOf(...added), liveTimeOf(...taken)];
  const isBalanced = all.every(({ isBare }) => isBare) && plus !== null && minus !== null && !differ(plus, minus);
  if (!odd || isBalanced) return undefined;
  return [lead, odd].map((each) => ({ text: each.text, time: `${brief(liveTimeOf(each) ?? 0)} s` }));
}

/** A subtraction that needs no scaling, so that its result has the live time of all its terms. */
export function isEqualSubtraction([lead, ...rest]: readonly Written<Opened>[]): boolean {
  const seconds = lead && liveTimeOf(lead);
  const isEqual = (each: Written<Opened>): boolean => each.coefficient === -1 && liveTimeOf(each) === seconds;
  return Boolean(seconds) && lead?.coefficient === 1 && rest.length > 0 && rest.every(isEqual);
}
