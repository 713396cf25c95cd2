// Reads RadWare's .ags. Programs other than gls write it too, with looser columns, so fields are found by their form.
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { printable } from '../../../common/words.js';
import {
  type Band,
  type Caption,
  emptyScheme,
  type Energy,
  type Figure,
  type GlsSettings,
  type Level,
  LIMITS,
  type Scheme,
  type Transition,
} from '../model.js';
import { completed, type ReadScheme } from '../read.js';
import { energyOf, lastDigitOf, nuclideOf } from '../values.js';
import {
  BAND_SHIFTS,
  GAMMA_SHIFTS,
  HEAD_SETTINGS,
  LEVEL_SHIFTS,
  mixedWithNext,
  SIGNATURE,
  SPIN_STYLES,
  TENTATIVE,
  unusual,
  USUAL,
} from './fields.js';
import { AgsLines, NUMBER } from './lines.js';

const SPIN = String.raw`\d+(?:/2)?`;
const LEVEL = new RegExp(
  String.raw`^\d+ (${NUMBER}) (${NUMBER}) (${SPIN})?([-+])? (${SPIN}) (\d+) (\d+) (\d+) (\d+) ?(&?)$`,
);
const GAMMA = new RegExp(
  String.raw`^\d+ (${NUMBER}) (${NUMBER}) (?:([A-Za-z]) ?)?(?:(\d) )?(\d+) (\d+)(?: (${NUMBER}) (${NUMBER}))? ?(&?)$`,
);
const BAND = new RegExp(String.raw`^\d+ (?:(.*) )?(${NUMBER}(?: ${NUMBER}){5})$`);
const USUAL_COMMENT = /^(ASCII Graphical|First five lines|This file created|Program |$)/i;

export const isAgs = (text: string): boolean => /^\s*ASCII GLS file format/m.test(text.slice(0, 2000));

const named = (names: readonly string[], values: readonly number[]): GlsSettings =>
  Object.fromEntries(names.map((name, index) => [name, values[index] ?? 0]));

/** Fixed columns pad a figure with zeros. Those that its error has too say nothing. */
function shortText(value: number, error: number): string {
  const decimals = (figure: number): number => Math.min(20, Math.round(-Math.log10(lastDigitOf(String(figure)))));
  return value !== 0 && Math.abs(value) < 1e-6
    ? String(value)
    : value.toFixed(Math.max(0, decimals(value), decimals(error)));
}

function figureIn(value = 0, error = 0): Figure | undefined {
  return value === 0 && error === 0 ? undefined : { value, error: Math.abs(error), text: shortText(value, error) };
}

function energyIn(text = '', errorText = ''): Energy {
  const [kev, error] = [Number(text), Math.abs(Number(errorText))];
  // With no error, the last digit that is not 0 is taken for the last that was meant.
  const energy = energyOf(`${shortText(kev + 0, error)}±${error}`);
  if (!energy) throw new UserError(`The energy ${text} is below 0`);
  return energy;
}

function readLevel(lines: AgsLines, bands: number): Level {
  const [kev, error, spin = '0', parity = '+', k, band, ...flags] = lines.match(LEVEL, 'a level');
  const [flag = 0, style = 0, energyStyle = 0] = flags.map(Number);
  const { line } = lines;
  if (Number(band) < 1 || Number(band) > bands)
    throw new UserError(`There is no band ${band ?? ''}, as the file has ${bands}`);
  const [energy, form] = [energyIn(kev, error), SPIN_STYLES[style] ?? ''];
  const shifts = flags[3] ? lines.numbers(LEVEL_SHIFTS.length, "the places of a level's labels") : [];
  const hidden = {
    twiceSpin: form.includes('J') ? 0 : parseInt(spin) * (spin.includes('/') ? 1 : 2),
    oddParity: Number(!form.includes('p') && parity === '-'),
  };
  return {
    ...{ line, band: Number(band) - 1, energy, tentative: flag === TENTATIVE },
    ...{ spin: form.replace('J', spin).replace('p', parity), k: k === '0' ? undefined : k },
    gls: unusual({ flag: flag === TENTATIVE ? 0 : flag, energyStyle, ...hidden, ...named(LEVEL_SHIFTS, shifts) }),
  };
}

function readBand(lines: AgsLines): Band {
  const [label = '', figures = ''] = lines.match(BAND, 'a band');
  const [left = 0, width = 0, ...shifts] = figures.split(' ').map(Number);
  if (!(width > 0)) throw new UserError('The width of a band must be above 0');
  return { label, position: { left, width }, gls: unusual(named(BAND_SHIFTS, shifts)) };
}

function readGamma(lines: AgsLines, levels: readonly Level[]): Transition {
  const [kev, error, letter = '', digit = '0', upper, lower, photons = '0', doubt = '0', more] = lines.match(
    GAMMA,
    'a gamma ray',
  );
  const { line } = lines;
  const levelAt = (number = ''): Level => {
    const level = levels[Number(number) - 1];
    if (!level) throw new UserError(`There is no level ${number}, as the file has ${levels.length}`);
    return level;
  };
  const [energy, from, to] = [energyIn(kev, error), levelAt(upper), levelAt(lower)];
  if (from === to) throw new UserError('The transition starts and ends on the same level');
  const [alpha = 0, alphaError, branching = 0, branchingError = 0, delta, deltaError] = more
    ? lines.numbers(6, 'a conversion coefficient, a branching ratio and a mixing ratio, with their errors')
    : [];
  if (alpha < 0) throw new UserError('A conversion coefficient cannot be below 0');
  const drawing = more && lines.goesOn ? lines.numbers(6, 'the place of an arrow') : [];
  const [tailX = 0, tipX = 0, labelDx = 0, labelDy = 0, flag = 0, labelStyle = 0] = drawing;
  const [kind, order, tentative] = [letter.toUpperCase(), Number(digit), flag === TENTATIVE];
  const isNamed = /^[EM]$/.test(kind);
  // Where gls places an arrow by itself the tail is 0, and the tip's column holds a figure that it never reads.
  const shifts = named(GAMMA_SHIFTS, [tailX, tailX === 0 ? 0 : tipX, labelDx, labelDy]);
  const others = { branching, branchingError, flag: tentative ? 0 : flag, labelStyle, order: isNamed ? 0 : order };
  return {
    ...{ line, from, to, energy: energy.kev > 0 ? energy : undefined, tentative: tentative || energy.kev === 0 },
    intensity: figureIn(Number(photons), Number(doubt)),
    ...{ alpha: figureIn(alpha, alphaError), delta: figureIn(delta, deltaError) },
    multipolarity: !isNamed ? undefined : delta && order < 9 ? mixedWithNext(kind, order) : `${kind}${order}`,
    gls: unusual({ ...shifts, ...others }, { labelStyle: Number(tentative) }),
  };
}

function readCaption(lines: AgsLines): Caption {
  const [text = '', length] = lines.match(/^\d+ (?:(.*) )?(\d+) ?&?$/, 'a label');
  const [textWidth = 0, textHeight = 0, x = 0, kev = 0] = lines.numbers(4, "a label's size and place");
  return { text: text.slice(0, Number(length)).trim(), x, kev, gls: unusual({ textWidth, textHeight }, USUAL) };
}

/** egam keeps the title and the nuclide among the comments. */
function fromComments(comments: readonly string[]): Partial<Scheme> {
  const after = (key: string): string | undefined => comments.find((each) => each.startsWith(key))?.slice(key.length);
  const nuclide = after('Nuclide: ');
  const others = comments.filter((each) => !USUAL_COMMENT.test(each) && !/^(Title|Nuclide): /.test(each));
  return {
    ...{ title: after('Title: '), nuclide: nuclide === undefined ? undefined : nuclideOf(nuclide) },
    remarks: { head: others.map((each) => `# ${each}`), foot: [] },
  };
}

function readAll(lines: AgsLines, name: string): Scheme {
  const comments = lines.commentsUpTo(SIGNATURE.trim());
  const [atomicNumber = 0, ...head] = lines.numbers(
    8,
    'Z, the numbers of levels, gammas, bands and labels, and three sizes',
  );
  const counts = (['levels', 'transitions', 'bands', 'labels'] as const).map((kind, index) => {
    const [count, least] = [at(head, index), Number(kind === 'levels' || kind === 'bands')];
    if (Number.isInteger(count) && count >= least && count <= LIMITS[kind]) return count;
    throw new UserError(`A scheme holds from ${least} to ${LIMITS[kind]} ${kind}, and not ${count}`);
  });
  const sizes = [...head.slice(4), ...lines.numbers(6, 'six sizes'), ...lines.numbers(8, 'eight sizes')];
  const many = <T>(index: number, read: () => T): T[] => Array.from({ length: at(counts, index) }, read);
  const levels = many(0, () => readLevel(lines, at(counts, 2)));
  const inFile = many(2, () => readBand(lines));
  const transitions = many(1, () => readGamma(lines, levels));
  const captions = many(3, () => readCaption(lines)).filter(({ text }) => text !== '');
  lines.expectEnd();
  const middleOf = ({ position }: Band): number => (position ? position.left + position.width / 2 : 0);
  const bands = inFile.toSorted((a, b) => middleOf(a) - middleOf(b));
  for (const level of levels) level.band = bands.indexOf(at(inFile, level.band));
  return {
    ...emptyScheme(name),
    ...fromComments(comments),
    ...{ atomicNumber: atomicNumber > 0 ? atomicNumber : undefined, bands, levels, transitions, captions },
    gls: unusual(named(HEAD_SETTINGS.flatMap(Object.keys), sizes), USUAL),
  };
}

export function readAgs(text: string, name: string): ReadScheme {
  const [lines, shownName] = [new AgsLines(text), printable(name)];
  if (!isAgs(text))
    throw new UserError(`${shownName} is not a RadWare level scheme: it lacks the line "${SIGNATURE.trim()}"`);
  try {
    return completed(readAll(lines, shownName));
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${shownName} line ${lines.line}: ${error.message}`) : error;
  }
}
