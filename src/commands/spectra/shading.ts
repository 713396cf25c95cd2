import { at, wrapIndex } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listOf, numberIn, orWord } from '../../syntax/numbers.js';
import type { Outcome } from '../../syntax/outcome.js';
import { keyword, optional, required } from '../../syntax/params.js';
import { changeBoxes, type Target } from '../../workspace/boxes/changes.js';
import {
  checkedLevels,
  type Contouring,
  DEFAULT_CONTOURING,
  shiftedLevels,
} from '../../workspace/boxes/plane/levels.js';
import { PlaneBox } from '../../workspace/boxes/plane/plane-box.js';
import { PALETTES, type PlaneState, STYLES } from '../../workspace/boxes/plane/plane-state.js';
import type { Context } from '../core/context.js';
import { defineBoxCommand, ON_A_BOX, TARGET } from './box-command.js';

const onPlane = ({ workspace }: Context): boolean => workspace.boxes.current instanceof PlaneBox;

const ON_A_PLANE = {
  ...ON_A_BOX,
  unavailable: ({ workspace }: Context) =>
    workspace.boxes.all.some((box) => box instanceof PlaneBox) ? undefined : 'No matrix or map is open',
} as const;

function changePlanes(
  context: Context,
  target: Target,
  label: string,
  change: (box: PlaneBox) => Partial<PlaneState>,
): Outcome {
  return changeBoxes(
    context,
    target,
    label,
    (box) => box instanceof PlaneBox && box.adjust(change(box)),
    (box) => box instanceof PlaneBox,
  );
}

function contouringFor({ own, levels: now, view }: PlaneBox, wanted: number[] | 'UP' | 'DOWN' | 'DEFAULT'): Contouring {
  if (wanted === 'DEFAULT') return DEFAULT_CONTOURING;
  if (Array.isArray(wanted)) return { ...DEFAULT_CONTOURING, given: checkedLevels(wanted) };
  // As with times 2, the word is for what the data seems to do: it rises when the levels fall.
  const by = wanted === 'UP' ? -1 : 1;
  const moved = shiftedLevels(now, by, view.scales.z);
  if (!moved) throw new UserError('Only equally spaced levels can go up or down');
  if (!moved.every(Number.isFinite)) throw new UserError('The levels can go no further');
  return { ...own.contouring, shift: own.contouring.shift + by };
}

export const levels = defineBoxCommand({
  ...ON_A_PLANE,
  spelling: 'LEVels',
  suits: onPlane,
  summary: 'Set or move the contour levels of a matrix or map',
  keys: [
    { key: 'K', args: 'UP', hint: 'J K levels', common: true, when: onPlane },
    { key: 'J', args: 'DOWN', when: onPlane },
  ],
  params: { wanted: required(orWord(listOf('levels', numberIn), 'UP', 'DOWN', 'DEFAULT')), ...TARGET },
  run: ({ wanted, ...target }, context) =>
    changePlanes(context, target, 'LEVELS', (box) => ({ contouring: contouringFor(box, wanted) })),
});

const LOOKS: readonly Partial<PlaneState>[] = [
  { style: 'IMAGE', palette: 'GREY' },
  { style: 'IMAGE', palette: 'COLOUR' },
  { style: 'CONTOURS' },
];

export const shading = defineBoxCommand({
  ...ON_A_PLANE,
  spelling: 'SHADING',
  unlisted: true,
  summary: 'Draw a matrix or map in grey or colour, as an image or as contours',
  keys: [{ key: 'y', args: '', hint: 'y shading', when: onPlane }],
  params: { look: optional(keyword(...STYLES, ...PALETTES)), ...TARGET },
  run: ({ look, ...target }, context) =>
    changePlanes(context, target, 'SHADING', (box) => {
      if (look) return look === 'GREY' || look === 'COLOUR' ? { palette: look } : { style: look };
      const { style, palette } = box.own;
      const now = LOOKS.findIndex((each) => each.style === style && (each.palette ?? palette) === palette);
      // Without colour, the second look is the same as the first.
      const looks = context.terminal?.abilities.colour === false && style === 'IMAGE' ? 2 - now : 1;
      return at(LOOKS, wrapIndex(now, looks, LOOKS.length));
    }),
});
