import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { allFinite, totalling } from '../arrays.js';
import { axisName } from '../contents.js';
import type { Axis, Spectrum } from '../items.js';
import { checkSize, newSpectrum } from '../spectrum.js';
import { atOnce, inPieces, inRows, mappingEach, type Work } from '../turns.js';
import { type CommonAxis, commonAxis } from './common-axis.js';
import { scaledByTime, type TimedTerm, timesOf } from './live-times.js';
import { rescalingX } from './rescale.js';
import { addRun, contentsOf, emptySums, type Sums } from './sums.js';

export interface Term extends TimedTerm {
  spectrum: Spectrum;
  /** A calibrated spectrum is added by `energy` unless this says `channel`. */
  align?: 'energy' | 'channel' | undefined;
}

export interface Combination {
  spectrum: Spectrum;
  /** What the user should know of how unlike spectra were put together. They are also its comments. */
  remarks: string[];
}

const TERMS_IN_A_PIECE = 100;
const MAX_TERMS_IN_TITLE = 6;

/** A combination that takes its spectra one at a time, so that they need not all be in memory. */
export interface Adder {
  /** Each spectrum that counts, once. These are the terms' own, whose counts are not looked at. */
  needed: Spectrum[];
  add: (needed: Spectrum, whole: Spectrum) => Work;
  result: () => Work<Combination>;
}

/** On the first calibration, over the union of the ranges. The spectra are independent, unless one is given twice. */
export function* combining(terms: readonly Term[]): Work<Combination> {
  const { needed, add, result } = yield* adderFor(terms);
  for (const [index, spectrum] of needed.entries()) {
    if ((index + 1) % TERMS_IN_A_PIECE === 0) yield;
    yield* add(spectrum, spectrum);
  }
  return yield* result();
}

export function* adderFor(given: readonly Term[]): Work<Adder> {
  const { terms, times: scaledTimes } = scaledByTime(given);
  const [lead] = terms;
  if (!lead) throw new UserError('There is nothing to combine');
  const [weights, places] = [new Map<Spectrum, number>(), new Map<Spectrum, number>()];
  yield* withEach(terms, (term, place) => {
    places.set(term.spectrum, place);
    checkTerm(term, lead);
    weights.set(term.spectrum, (weights.get(term.spectrum) ?? 0) + term.coefficient);
  });
  const common: CommonAxis[] = [];
  for (const index of lead.spectrum.axes.keys()) {
    const all = yield* mappingEach(terms, ({ name, spectrum, align }) => {
      return { name, byChannel: align === 'channel', ...at(spectrum.axes, index) };
    });
    common.push(yield* commonAxis(all, lead.spectrum.axes.length > 1 ? ` in ${axisName(index)}` : ''));
  }
  const [axes, remarks] = [common.map(({ axis }) => axis), common.flatMap((each) => each.remarks)];
  const dims = axes.map(({ length }) => length);

  const sources = [...weights.keys()].filter((spectrum) => weights.get(spectrum) !== 0);
  const plain = sources.every((spectrum) => weights.get(spectrum) === 1);
  const sums = yield* emptySums(checkSize(dims, 'The combination'), sources, plain);

  const bare = terms.find(({ spectrum }) => weights.get(spectrum) !== 0 && spectrum.errors === null);
  if (bare && sources.some(({ errors }) => errors)) remarks.push(`${bare.name} has no errors, so the result has none`);
  const times = scaledTimes ?? timesOf(plain ? sources : []);
  let lost = 0;
  return {
    needed: sources,
    *add(needed, whole) {
      const scales = common.map((each) => at(each.scales, places.get(needed) ?? 0));
      const moved = scales.some(Boolean) ? (yield* rescalingX(whole, scales)).item : whole;
      if (moved !== whole) lost += Math.abs((yield* totalling(whole.counts)) - (yield* totalling(moved.counts)));
      yield* addSpectrum(sums, axes, moved, weights.get(needed) ?? 0);
    },
    *result() {
      if (!(yield* allFinite(sums.values))) throw new UserError('The coefficients make counts too large to store');
      if (lost >= 0.5) remarks.push(`${counted(Math.round(lost), 'count')} outside that scale had to be left out`);
      const { counts, errors } = yield* contentsOf(sums);
      const described = { title: formulaOf(terms), comments: [...remarks] };
      return { spectrum: newSpectrum(counts, dims, { axes, errors, ...times, ...described }), remarks };
    },
  };
}

export const combine = atOnce(combining);

function withEach<T>(all: readonly T[], work: (each: T, index: number) => void): Work {
  const some = (start: number, end: number): void =>
    all.slice(start, end).forEach((each, index) => work(each, start + index));
  return inPieces(all.length, some, TERMS_IN_A_PIECE);
}

function checkTerm({ name, spectrum, coefficient }: Term, lead: Term): void {
  if (!Number.isFinite(coefficient)) throw new UserError(`The coefficient of ${name} is not a finite number`);
  const [own, wanted] = [spectrum.axes.length, lead.spectrum.axes.length];
  if (own !== wanted) throw new UserError(`${name} has ${counted(own, 'dimension')}, and ${lead.name} has ${wanted}`);
}

function addSpectrum(sums: Sums, axes: readonly Axis[], spectrum: Spectrum, weight: number): Work {
  const { length } = at(spectrum.axes, 0);
  return inRows(spectrum.counts.length / length, length, (row) => {
    let [rest, to, stride] = [row * length, 0, 1];
    spectrum.axes.forEach((own, dimension) => {
      const common = at(axes, dimension);
      to += ((rest % own.length) + own.first - common.first) * stride;
      [rest, stride] = [Math.floor(rest / own.length), stride * common.length];
    });
    addRun(sums, spectrum, { from: row * length, length, to, step: 1, weight });
  });
}

/** `a + b - 0.5*c`. */
export function formulaOf(terms: readonly Pick<Term, 'name' | 'coefficient'>[]): string {
  const partOf = ({ name, coefficient }: (typeof terms)[number]): string => {
    const size = Number(Math.abs(coefficient).toPrecision(10));
    return `${coefficient < 0 ? '-' : '+'} ${size === 1 ? '' : `${size}*`}${name}`;
  };
  const shown =
    terms.length > MAX_TERMS_IN_TITLE
      ? [...terms.slice(0, 2).map(partOf), '...', ...terms.slice(-1).map(partOf), `(${terms.length} spectra)`]
      : terms.map(partOf);
  return shown.join(' ').replace(/^\+ /, '').replace(/^- /, '-');
}
