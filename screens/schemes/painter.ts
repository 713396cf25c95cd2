// A scheme in a box. The last row names the bands in view, and a bar at the right shows how high up the view is.
import { clamp } from '../../src/common/collections.js';
import { counted, shortened } from '../../src/common/words.js';
import { markup } from '../../src/figures/text.js';
import { lengthOf } from '../../src/workspace/boxes/region.js';
import { readOutsOf } from '../../src/workspace/schemes/part-facts.js';
import type { SchemeBox } from '../../src/workspace/schemes/scheme-box.js';
import type { BoxPainter } from '../boxes/painter.js';
import { type Line, styled, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';
import { drawDetail, type Sheet } from './detail.js';
import { Grid } from './grid.js';
import { drawOverview } from './overview.js';
import { projectionOf } from './projection.js';

const GAP = '   ';
const BAR_COLUMNS = 2;
const SCALE_COLUMNS = 6;

function sheetFor(box: SchemeBox, { width, height, unicode }: Viewport): Sheet {
  const [columns, rows] = [Math.max(1, width - BAR_COLUMNS - 1), Math.max(1, height - 1)];
  box.resize({ columns, rows });
  const margin = box.isLegible ? 1 : Math.min(SCALE_COLUMNS, columns);
  return {
    grid: new Grid(columns + 1, rows),
    x: projectionOf(box, 'x', columns + 1 - margin, margin),
    y: projectionOf(box, 'y', rows),
    unicode,
  };
}

/** How many bands are out of sight on each side, and the names of the others under their columns. */
function bandLine({ scheme, ladder }: SchemeBox, { grid, x }: Sheet): Line {
  const names = new Grid(grid.columns, 1);
  const middles = ladder.bands.map(({ line }) => x.cell((line.low + line.high) / 2));
  const before = ladder.bands.filter(({ line }) => x.cell(line.high) < 0).length;
  const after = ladder.bands.filter(({ line }) => x.cell(line.low) >= grid.columns).length;
  if (before > 0) names.label(0, 0, `<${before}`);
  if (after > 0) names.label(grid.columns - `${after}>`.length, 0, `${after}>`);
  scheme.bands.forEach(({ label }, band) => {
    const room = Math.floor(x.scale * (lengthOf(ladder.bands[band]?.whole ?? { low: 0, high: 0 }) + 2));
    const plain = markup(label)
      .map(({ text }) => text)
      .join('');
    const name = plain === '' && scheme.bands.length > 1 ? `#${band + 1}` : shortened(plain, Math.max(4, room));
    names.label((middles[band] ?? 0) - Math.floor(name.length / 2), 0, name, styles.strong);
  });
  return names.lines()[0] ?? [];
}

function barAt(box: SchemeBox, rowFromTop: number, { grid: { rows }, unicode }: Sheet): string {
  const [shown, { whole }] = [box.shown('y'), box.ruler('y')];
  if (lengthOf(shown) >= lengthOf(whole)) return '';
  const rowOf = (value: number): number => (rows * (value - whole.low)) / lengthOf(whole);
  const row = rows - 1 - rowFromTop;
  const isThumb = row + 1 > rowOf(shown.low) && row < rowOf(shown.high);
  return ` ${(unicode ? '░█' : ':#').charAt(Number(isThumb))}`;
}

function draw(box: SchemeBox, viewport: Viewport): Line[] {
  const sheet = sheetFor(box, viewport);
  if (box.isLegible) drawDetail(box, sheet);
  else drawOverview(box, sheet, SCALE_COLUMNS);
  const plot = sheet.grid.lines().map((line, row) => [...line, barAt(box, row, sheet)]);
  return [...plot, bandLine(box, sheet)].slice(0, viewport.height);
}

function details(box: SchemeBox): Line[] {
  const { scheme, ladder, selected } = box;
  const range = `${box.shownKev.map(Math.round).join('-')} of ${Math.round(ladder.kevAt(Infinity))} keV`;
  const where = box.isLegible ? range : `z for detail${GAP}${range}`;
  if (!selected)
    return [
      [`${counted(scheme.levels.length, 'level')}, ${counted(scheme.transitions.length, 'transition')}`, GAP, where],
      [where],
      [range],
    ];
  const readOuts = readOutsOf(selected, scheme).map((text) => [styled(text, styles.warning)]);
  return [[...(readOuts[0] ?? []), GAP, where], ...readOuts];
}

export const schemePainter: BoxPainter<SchemeBox> = {
  draw,
  details,
  placeAt(box, cell, viewport) {
    const { grid, x, y } = sheetFor(box, viewport);
    const { columns, rows } = box.ladder.size;
    return {
      x: clamp(Math.round(x.coordinateAt(cell.x)), 0, columns - 1),
      y: clamp(Math.round(y.coordinateAt(grid.rows - 1 - cell.y)), 0, rows - 1),
    };
  },
};
