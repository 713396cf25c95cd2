// Writes RadWare's .ags. gls finds the spin, K, multipolarity and names by their columns, so the widths are exact.
import { at } from '../../../common/collections.js';
import { atomicNumberOf } from '../../elements.js';
import {
  type Annotated,
  type Figure,
  hasPositions,
  heightKev,
  ISOMER_SECONDS,
  type Level,
  type Scheme,
  type Transition,
} from '../model.js';
import { bandPositions, spreadArrows } from '../positions.js';
import { nuclideText } from '../write.js';
import {
  BAND_SHIFTS,
  GAMMA_SHIFTS,
  HEAD_SETTINGS,
  LEVEL_SHIFTS,
  mixedWithNext,
  SIGNATURE,
  SPIN_STYLES,
  TENTATIVE,
  THICK,
  USUAL,
} from './fields.js';

const [NAME_LENGTH, LABEL_LENGTH, COMMENT_LENGTH] = [8, 40, 100];

const whole = (value: number, width: number): string => String(Math.round(value)).padStart(width);
/** With the space before it. A figure that needs more decimals than the column has gets them, as gls reads any. */
function fixed(value: number, width: number, decimals: number): string {
  const usual = value.toFixed(decimals);
  const isExact = Math.abs(Number(usual) - value) <= 1e-10 * Math.abs(value);
  return ` ${(isExact ? usual : String(Number(value.toPrecision(9)))).padStart(width)}`;
}
const exponential = (value: number, width: number, decimals: number): string =>
  ` ${value
    .toExponential(decimals)
    .toUpperCase()
    .replace(/([-+])(\d)$/, '$10$2')
    .padStart(width)}`;
const pair = ({ value, error }: Pick<Figure, 'value' | 'error'> = { value: 0, error: 0 }): string =>
  exponential(value, 12, 5) + exponential(error, 9, 3);
const shifts = (names: readonly string[], { gls }: Annotated): string =>
  names.map((name) => fixed(Number((gls?.[name] ?? 0).toFixed(2)), 9, 2)).join('');
const ascii = (text: string, length: number): string => text.replace(/[^ -~]/gu, '?').slice(0, length);

export function atomicNumberIn({ atomicNumber, nuclide }: Scheme): number {
  return atomicNumber ?? (nuclide?.mass ? atomicNumberOf(nuclide.name.replace(/^.*\}/, '')) : 0);
}

/** Undefined for a spin that gls has no way to write, such as a choice. */
function spinParts({ spin, gls }: Level): { spin: string; parity: string; style: number } | undefined {
  const style = SPIN_STYLES.indexOf(spin.replace(/^(\(?)\d+(\/2)?/, '$1J').replace(/[-+]/, 'p'));
  const twice = gls?.twiceSpin ?? 0;
  if (style < 0 || spin.includes('J')) return undefined;
  return {
    spin: /\d+(\/2)?/.exec(spin)?.[0] ?? (twice % 2 ? `${twice}/2` : `${twice / 2}`),
    parity: /[-+]/.exec(spin)?.[0] ?? (gls?.oddParity ? '-' : '+'),
    style,
  };
}

function levelLines(level: Level, index: number, scheme: Scheme): string[] {
  const { spin, parity, style } = spinParts(level) ?? { spin: '0', parity: '+', style: SPIN_STYLES.indexOf('') };
  const seconds = level.halfLife?.seconds ?? 0;
  const flag = level.tentative ? TENTATIVE : (level.gls?.flag ?? (seconds >= ISOMER_SECONDS ? THICK : 0));
  const flags = [flag, style, level.gls?.energyStyle ?? 0].map((each) => whole(each, 10)).join('');
  const energy = fixed(heightKev(level, scheme), 10, 3) + fixed(level.energy.errorKev, 7, 3);
  return [
    `${whole(index + 1, 6)}${energy}${spin.padStart(7)}${parity}${(level.k ?? '0').padStart(6)}${whole(level.band + 1, 6)}${flags} &`,
    `++${shifts(LEVEL_SHIFTS, level)}`,
  ];
}

function multipoleOf({ multipolarity = '', gls }: Transition): [kind: string, order: number] {
  const [, kind = ' ', order = gls?.order ?? 0] = /([EM])(\d)/.exec(multipolarity) ?? [];
  return [kind, Number(order)];
}

function gammaLines(transition: Transition, index: number, scheme: Scheme, x: number | undefined): string[] {
  const { energy, intensity, alpha, delta, tentative, from, to, gls = {} } = transition;
  const [kind, order] = multipoleOf(transition);
  const ends = [from, to].map((level) => whole(scheme.levels.indexOf(level) + 1, 6)).join('');
  const photons = fixed(intensity?.value ?? 0, 10, 4) + fixed(intensity?.error ?? 0, 7, 4);
  const flags = [tentative ? TENTATIVE : (gls.flag ?? 0), gls.labelStyle ?? Number(tentative)];
  const placed = x === undefined ? gls : { ...gls, tailX: x, tipX: x };
  return [
    `${whole(index + 1, 6)}${fixed(energy?.kev ?? 0, 10, 3)}${fixed(energy?.errorKev ?? 0, 7, 3)}   ${kind}${whole(order, 2)}${ends}${photons} &`,
    `++${pair(alpha)}${pair({ value: gls.branching ?? 0, error: gls.branchingError ?? 0 })}${pair(delta)} &`,
    `++${shifts(GAMMA_SHIFTS, { gls: placed })}${flags.map((each) => whole(each, 10)).join('')}`,
  ];
}

/** There are always five. */
function commentsOf({ title, nuclide, remarks }: Scheme): string[] {
  const own = [...(nuclide ? [`Nuclide: ${nuclideText(nuclide)}`] : []), ...(title ? [`Title: ${title}`] : [])];
  const texts = [
    'ASCII Graphical Level Scheme file.',
    'Program egam',
    ...own,
    ...remarks.head.map((each) => each.replace(/^#\s*/, '')),
  ];
  return Array.from({ length: 5 }, (_, index) => `** ${ascii(texts[index] ?? '', COMMENT_LENGTH)}`.trim());
}

export function agsText(scheme: Scheme): string {
  const { levels, transitions, bands, captions } = scheme;
  const positions = bandPositions(scheme);
  // Where the bands have been placed by hand, so have the arrows that needed it.
  const spread = hasPositions(scheme) ? undefined : spreadArrows(scheme, positions);
  const sizes = (row: 0 | 1 | 2, widths: readonly number[]): string =>
    Object.entries(HEAD_SETTINGS[row])
      .map(([name, usual], index) =>
        fixed(scheme.gls?.[name] ?? usual, widths[index] ?? widths.at(-1) ?? 0, name === 'mostTangent' ? 6 : 2),
      )
      .join('');
  const counts = [levels, transitions, bands, captions].map(({ length }) => whole(length, 8)).join('');
  const lines = [
    ...commentsOf(scheme),
    SIGNATURE,
    '**  Z Nlevels Ngammas  Nbands Nlabels CharSizeX CharSizeY ArrowWidFact',
    whole(atomicNumberIn(scheme), 5) + counts + sizes(0, [9]),
    '**  MaxArrowTan MaxArrowDX DefBandWid DefBandSep ArrowWidth ArrowLength',
    sizes(1, [14, 10]),
    '** ArrowBreak LevelBreak   LevCSX   LevCSY LevEnCSX LevEnCSY   GamCSX   GamCSY',
    sizes(2, [11, 11, 8]),
    '** Level   Energy +/- err     Jpi     K Band# LevelFlag LabelFlag EnLabFlag',
    '++   LabelDX   LabelDY EnLabelDX EnLabelDY  LevelDX1  LevelDX2',
    ...levels.flatMap((level, index) => levelLines(level, index, scheme)),
    '** Band   Name        X0        NX   LabelDX   LabelDY EnLabelDX EnLabelDY',
    ...bands.map((band, index) => {
      const { left, width } = at(positions, index);
      const name = ascii(band.label, NAME_LENGTH).padStart(NAME_LENGTH);
      return `${whole(index + 1, 5)} ${name}${fixed(left, 9, 2)}${fixed(width, 9, 2)}${shifts(BAND_SHIFTS, band)}`;
    }),
    '** Gamma   Energy +/- err  Mult  ILev  FLev  Intensity +/- err',
    '++     ConvCoef +/- error      BrRatio +/- error     MixRatio +/- error',
    '++   GammaX1  GammaX2  LabelDX  LabelDY GammaFlag LabelFlag',
    ...transitions.flatMap((each, index) => gammaLines(each, index, scheme, spread?.get(each))),
    '** Label                                   text  NChars',
    '++     SizeX     SizeY PositionX PositionY',
    ...captions.flatMap(({ text, x, kev, gls }, index) => {
      const [short, { textWidth, textHeight }] = [ascii(text, LABEL_LENGTH), { ...USUAL, ...gls }];
      return [
        `${whole(index + 1, 5)}  ${short.padEnd(LABEL_LENGTH)}${whole(short.length, 8)} &`,
        `++${[textWidth, textHeight, x, kev].map((each) => fixed(each, 9, 2)).join('')}`,
      ];
    }),
  ];
  return `${lines.join('\n')}\n`;
}

/** What this scheme has that the format cannot hold. */
export function lostInAgs(scheme: Scheme): string[] {
  const { levels, transitions, bands, captions, remarks } = scheme;
  const isKept = (each: Transition): boolean =>
    [undefined, each.delta?.value ? mixedWithNext(...multipoleOf(each)) : '', multipoleOf(each).join('')].includes(
      each.multipolarity,
    );
  const comments = commentsOf(scheme).join('\n');
  const losses = {
    'half-lives': levels.some(({ halfLife }) => halfLife),
    'parent and its feeding': scheme.parent !== undefined || levels.some(({ fed }) => fed !== undefined),
    'spins that are not one number': levels.some((level) => !spinParts(level)),
    'unknown energies such as x': levels.some(({ energy }) => energy.base),
    'brackets or second part of a multipolarity': !transitions.every(isKept),
    '< > and ~ of figures': transitions.some((each) =>
      [each.intensity, each.alpha, each.delta].some((figure) => /^[<>~]/.test(figure?.text ?? '')),
    ),
    [`band names beyond ${NAME_LENGTH} ASCII characters`]: bands.some(
      ({ label }) => ascii(label, NAME_LENGTH) !== label,
    ),
    [`labels beyond ${LABEL_LENGTH} ASCII characters`]: captions.some(({ text }) => ascii(text, LABEL_LENGTH) !== text),
    'whole title': !comments.includes(scheme.title ?? ''),
    remarks:
      remarks.foot.length > 0 ||
      remarks.head.some((each) => !comments.includes(each.replace(/^#\s*/, ''))) ||
      [...bands, ...levels, ...transitions, ...captions].some((each) => each.remarks),
  };
  return Object.entries(losses).flatMap(([what, isLost]) => (isLost ? [what] : []));
}
