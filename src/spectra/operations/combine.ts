import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { allFinite } from '../arrays.js';
import { energyAt, inKev } from '../calibration.js';
import { axisName } from '../contents.js';
import type { Axis, Calibration, Spectrum } from '../items.js';
import { channelsOf, checkSize, newSpectrum } from '../spectrum.js';
import { atOnce, inPieces, inRows, type Work } from '../turns.js';
import { addRun, contentsOf, emptySums, type Sums } from './sums.js';

export interface Term {
  name: string;
  spectrum: Spectrum;
  coefficient: number;
}

export interface Combination {
  spectrum: Spectrum;
  /** What the user should know of how unlike spectra were put together. They are also its comments. */
  remarks: string[];
}

/** Calibrations agree if they place every channel to within this part of its width. */
const AGREEMENT_CHANNELS = 0.1;
const PLACES_COMPARED = 16;
const TERMS_IN_A_PIECE = 100;
const MAX_TERMS_IN_TITLE = 6;

/** A combination that takes its spectra one at a time, so that they need not all be in memory. */
export interface Adder {
  /** Each spectrum that counts, once. These are the terms' own, whose counts are not looked at. */
  needed: Spectrum[];
  add: (needed: Spectrum, whole: Spectrum) => Work;
  result: () => Work<Combination>;
}

/** Channel by channel, over the union of the ranges. The spectra are independent, unless one is given twice. */
export function* combining(terms: readonly Term[]): Work<Combination> {
  const { needed, add, result } = yield* adderFor(terms);
  for (const [index, spectrum] of needed.entries()) {
    if ((index + 1) % TERMS_IN_A_PIECE === 0) yield;
    yield* add(spectrum, spectrum);
  }
  return yield* result();
}

export function* adderFor(terms: readonly Term[]): Work<Adder> {
  const [lead] = terms;
  if (!lead) throw new UserError('There is nothing to combine');
  const weights = new Map<Spectrum, number>();
  yield* withEach(terms, (term) => {
    checkTerm(term, lead);
    weights.set(term.spectrum, (weights.get(term.spectrum) ?? 0) + term.coefficient);
  });
  const remarks: string[] = [];
  const axes: Axis[] = [];
  for (const index of lead.spectrum.axes.keys()) axes.push(yield* commonAxis(terms, index, remarks));
  const dims = axes.map(({ length }) => length);

  const sources = [...weights.keys()].filter((spectrum) => weights.get(spectrum) !== 0);
  const plain = sources.every((spectrum) => weights.get(spectrum) === 1);
  const sums = yield* emptySums(checkSize(dims, 'The combination'), sources, plain);

  const bare = terms.find(({ spectrum }) => weights.get(spectrum) !== 0 && spectrum.errors === null);
  if (bare && sources.some(({ errors }) => errors)) remarks.push(`${bare.name} has no errors, so the result has none`);
  const timeOf = (field: 'liveTimeS' | 'realTimeS'): number | null =>
    plain && sources.length > 0 && sources.every((source) => source[field] !== null)
      ? sources.reduce((total, source) => total + (source[field] ?? 0), 0)
      : null;
  const times = { liveTimeS: timeOf('liveTimeS'), realTimeS: timeOf('realTimeS') };
  const described = { title: formulaOf(terms), comments: [...remarks] };
  return {
    needed: sources,
    add: (needed, whole) => addSpectrum(sums, axes, whole, weights.get(needed) ?? 0),
    *result() {
      if (!(yield* allFinite(sums.values))) throw new UserError('The coefficients make counts too great to hold');
      const { counts, errors } = yield* contentsOf(sums);
      return { spectrum: newSpectrum(counts, dims, { axes, errors, ...times, ...described }), remarks };
    },
  };
}

export const combine = atOnce(combining);

function withEach<T>(all: readonly T[], work: (each: T) => unknown): Work {
  return inPieces(all.length, (start, end) => all.slice(start, end).forEach(work), TERMS_IN_A_PIECE);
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

function* commonAxis(terms: readonly Term[], index: number, remarks: string[]): Work<Axis> {
  const all: (Axis & { name: string })[] = [];
  yield* withEach(terms, ({ name, spectrum }) => all.push({ name, ...at(spectrum.axes, index) }));
  const first = all.reduce((low, axis) => Math.min(low, axis.first), Infinity);
  const last = all.reduce((high, axis) => Math.max(high, channelsOf(axis).last), -Infinity);
  const length = last - first + 1;
  const where = at(terms, 0).spectrum.axes.length > 1 ? ` in ${axisName(index)}` : '';
  if (all.some((axis) => axis.length !== length)) {
    remarks.push(`The ranges differ${where}: the result covers their union, channels ${first}-${last}`);
  }
  const model = all.find(({ calibration }) => calibration) ?? at(all, 0);
  const unlike: typeof all = [];
  yield* withEach(all, (axis) => agree(model.calibration, axis) || unlike.push(axis));
  if (unlike[0]) {
    const who = unlike.length > 1 ? `${unlike[0].name} and ${unlike.length - 1} more` : unlike[0].name;
    remarks.push(`The calibration${where} of ${model.name} is kept, and that of ${who} differs: added by channel`);
  }
  // An efficiency belongs to one detector, and which detectors went into a sum is not known.
  const efficiency = terms.length === 1 ? model.efficiency : null;
  return structuredClone({ first, length, calibration: model.calibration, efficiency });
}

function agree(kept: Calibration | null, { calibration, first, length }: Axis): boolean {
  if (!kept || !calibration) return kept === calibration;
  const [a, b] = [inKev(kept) ?? kept, inKev(calibration) ?? calibration];
  const places = Array.from(
    { length: PLACES_COMPARED + 1 },
    (_, step) => first + ((length - 1) * step) / PLACES_COMPARED,
  );
  const close = (channel: number): boolean =>
    Math.abs(energyAt(a, channel) - energyAt(b, channel)) <=
    AGREEMENT_CHANNELS * Math.abs(energyAt(a, channel + 0.5) - energyAt(a, channel - 0.5));
  return a.unit === b.unit && places.every(close);
}

/** `a + b - 0.5*c`. */
export function formulaOf(terms: readonly Pick<Term, 'name' | 'coefficient'>[]): string {
  const partOf = ({ name, coefficient }: (typeof terms)[number]): string => {
    const size = Math.abs(coefficient);
    return `${coefficient < 0 ? '-' : '+'} ${size === 1 ? '' : `${size}*`}${name}`;
  };
  const shown =
    terms.length > MAX_TERMS_IN_TITLE
      ? [...terms.slice(0, 2).map(partOf), '...', ...terms.slice(-1).map(partOf), `(${terms.length} spectra)`]
      : terms.map(partOf);
  return shown.join(' ').replace(/^\+ /, '').replace(/^- /, '-');
}
