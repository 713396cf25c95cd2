import type { Rect, Run, Text } from './drawing.js';
import { FONTS } from './type/fonts.js';
import { parseMarkup } from './type/markup.js';
import { onPage, typeset } from './type/typeset.js';

/** Text from a file or a name, in which nothing is markup. */
export function literal(text: string, face: Run['face'] = 'plain'): Run[] {
  return [{ text, face, level: 0 }];
}

/** Text that a user wrote for a figure: `^{152}Eu`, `E_{\gamma}`. Whatever is not such markup stands as it is. */
export function markup(text: string): Run[] {
  return parseMarkup(text);
}

/** Most texts are numbers, which are measured many times and need no setting. Undefined for any other. */
function plainWidthOf(runs: readonly Run[]): number | undefined {
  const [run] = runs;
  if (runs.length > 1 || run?.face !== 'plain' || run.level !== 0 || !/^[\d.]*$/.test(run.text)) return undefined;
  let width = 0;
  for (const digit of run.text) width += FONTS.plain.glyphs.get(digit)?.width ?? 0;
  return width;
}

export function widthOf(runs: readonly Run[], size: number): number {
  return (plainWidthOf(runs) ?? typeset(runs).width) * size;
}

/** The upright rectangle that holds a text, from its descenders to its tallest letter. */
export function boundsOf(text: Text): Rect {
  const setting = typeset(text.runs);
  const corners = [0, setting.width].flatMap((along) =>
    [-setting.depth, setting.height].map((up) => onPage(text, setting, along, up)),
  );
  const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
  const [left, bottom] = [Math.min(...xs), Math.min(...ys)];
  return { left, bottom, width: Math.max(...xs) - left, height: Math.max(...ys) - bottom };
}
