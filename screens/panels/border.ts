import { clamp } from '../../src/common/collections.js';
import type { Point } from '../../src/common/geometry.js';
import type { Pane } from '../terminal/surface.js';
import { clip, fit, type Line, styled, type Viewport, widthOf } from '../text/line.js';
import { styles } from '../text/style.js';
import type { Rectangle } from '../widgets/paned-window.js';
import type { Drawing } from '../widgets/widget.js';

/** Between a window's corner and that of its contents. */
export const INSET = { left: 2, top: 1 };
export const CLOSE_BOX = '[x]';

export interface Trim {
  title: Line;
  footer?: string;
  /** Only the window that has the keys has a heavy border. */
  front: boolean;
  closeBox?: boolean;
}

export type Window = Pane & Rectangle & Pick<Drawing, 'cursor'>;

export function inside(viewport: Viewport): Viewport {
  const { width, height } = viewport;
  return { ...viewport, width: Math.max(1, width - 2 * INSET.left), height: Math.max(1, height - 2 * INSET.top) };
}

/** Contents within a border, placed so that all of it is in the display. */
export function windowOf(
  contents: Drawing,
  inner: Viewport,
  trim: Trim,
  place: Point | 'centre',
  display: Viewport,
): Window {
  const strokes = inner.unicode ? (trim.front ? '╔╗╚╝═║' : '┌┐└┘─│') : trim.front ? '++++=|' : '++++-|';
  const [dash, side] = [strokes.charAt(4), strokes.charAt(5)];
  const edge = (corner: number, words: Line, tail = ''): Line => {
    const shown = widthOf(words) === 0 ? [] : [' ', ...clip(words, inner.width - tail.length - 2), ' '];
    const rest = dash.repeat(Math.max(0, inner.width - widthOf(shown) - tail.length));
    return [strokes.charAt(corner), dash, ...shown, rest, tail, dash, strokes.charAt(corner + 1)];
  };
  const body = Array.from({ length: inner.height }, (_, y): Line => {
    return [side, ' ', ...fit(contents.lines[y] ?? [], inner.width), ' ', side];
  });
  const lines = [edge(0, trim.title, trim.closeBox ? CLOSE_BOX : ''), ...body, edge(2, [trim.footer ?? ''])];
  const [width, height] = [
    Math.min(display.width, inner.width + 2 * INSET.left),
    Math.min(display.height, lines.length),
  ];
  const spare = { x: display.width - width, y: display.height - height };
  const { x, y } = place === 'centre' ? { x: spare.x >> 1, y: spare.y >> 1 } : place;
  const [left, top] = [clamp(x, 0, spare.x), clamp(y, 0, spare.y)];
  const cursor = contents.cursor && {
    x: left + INSET.left + clamp(contents.cursor.x, 0, inner.width - 1),
    y: top + INSET.top + clamp(contents.cursor.y, 0, inner.height - 1),
  };
  return { left, top, width, height, lines, cursor };
}

export const titled = (text: string): Line => (text === '' ? [] : [styled(text, styles.strong)]);
