// A scheme in characters, at a size where every label has room.
import { at } from '../../src/common/collections.js';
import { brief } from '../../src/common/round-numbers.js';
import type { Part } from '../../src/nuclides/scheme/edit.js';
import { isTransition, type Level, type Transition } from '../../src/nuclides/scheme/model.js';
import { energyLabel } from '../../src/workspace/schemes/ladder.js';
import type { SchemeBox } from '../../src/workspace/schemes/scheme-box.js';
import { type Style, styles } from '../text/style.js';
import type { Grid } from './grid.js';
import type { Projection } from './projection.js';

const GLYPHS = {
  unicode: {
    level: '─',
    doubtfulLevel: '╌',
    extension: '·',
    shaft: '│',
    strongShaft: '┃',
    doubtfulShaft: '╎',
    tail: '┬',
    head: '▼',
  },
  ascii: {
    level: '-',
    doubtfulLevel: '~',
    extension: '.',
    shaft: '|',
    strongShaft: '|',
    doubtfulShaft: ':',
    tail: '+',
    head: 'v',
  },
};
/** Of the strongest intensity. */
const STRONG_SHARE = 0.2;
/** From this scale up, energies have a decimal and intensities are shown. */
const ROOMY_SCALE = 2;

export interface Sheet {
  grid: Grid;
  x: Projection;
  y: Projection;
  unicode: boolean;
}

export function drawDetail(box: SchemeBox, { grid, x, y, unicode }: Sheet): void {
  const { scheme, ladder, selected } = box;
  const [glyphs, isRoomy] = [GLYPHS[unicode ? 'unicode' : 'ascii'], x.scale >= ROOMY_SCALE];
  const rowOf = (level: Level): number => y.cell(ladder.rowOf(level));
  const columnOf = (transition: Transition): number => x.cell(ladder.columnOf(transition));
  const lineOf = ({ band }: Level): [number, number] => {
    const { low, high } = at(ladder.bands, band).line;
    return [x.cell(low), x.cell(high)];
  };
  const ends: Part[] = selected && isTransition(selected) ? [selected.from, selected.to] : [];
  const styleOf = (part: Part, usual: Style): Style =>
    part === selected ? styles.selected : ends.includes(part) ? styles.warning : usual;
  const strongest = scheme.transitions.reduce((most, { intensity }) => Math.max(most, intensity?.value ?? 0), 0);
  const isStrong = ({ intensity }: Transition): boolean => (intensity?.value ?? 0) > STRONG_SHARE * strongest;
  const arrowStyle = (each: Transition): Style => styleOf(each, isStrong(each) ? styles.active : styles.data);
  /** The rows between its levels that are in view. */
  const shaftOf = ({ from, to }: Transition): number[] => {
    const [first, last] = [
      Math.max(0, Math.min(rowOf(from), rowOf(to)) + 1),
      Math.min(grid.rows, Math.max(rowOf(from), rowOf(to))),
    ];
    return Array.from({ length: last - first }, (_, index) => first + index);
  };

  for (const link of scheme.transitions.filter(({ from, to }) => from.band !== to.band))
    for (const level of [link.from, link.to])
      grid.across(columnOf(link), lineOf(level)[0], rowOf(level), glyphs.extension);
  for (const level of scheme.levels) {
    const [[start, end], row, style] = [lineOf(level), rowOf(level), styleOf(level, styles.plain)];
    const [energy, spin] = [energyLabel(level, isRoomy ? 1 : 0), level.spin];
    grid.across(start - 1, end + 1, row, ' ');
    grid.across(start, end, row, level.tentative ? glyphs.doubtfulLevel : glyphs.level, style);
    grid.label(start - 1 - spin.length, row, spin, style);
    if (!grid.label(end + 2, row, energy, style)) grid.label(end + 2, row, energyLabel(level), style);
  }
  for (const each of scheme.transitions) {
    const shaft = each.tentative ? glyphs.doubtfulShaft : isStrong(each) ? glyphs.strongShaft : glyphs.shaft;
    for (const row of shaftOf(each)) grid.write(columnOf(each), row, shaft, arrowStyle(each));
    grid.write(columnOf(each), rowOf(each.from), glyphs.tail, styleOf(each.from, styles.plain));
  }
  for (const each of scheme.transitions) grid.write(columnOf(each), rowOf(each.to), glyphs.head, arrowStyle(each));
  for (const each of scheme.transitions) {
    const [column, middle] = [columnOf(each), (rowOf(each.from) + rowOf(each.to)) / 2];
    const isCrossed = (row: number): boolean =>
      [-1, 1].some((side) => (grid.characterAt(column + side, row) ?? ' ') !== ' ');
    const cost = (row: number): number => Math.abs(row - middle) + (isCrossed(row) ? grid.rows : 0);
    const [energy, intensity] = [energyLabel(each, 1), each.intensity];
    const full = intensity
      ? [
          `${energy} ${/^[<>~]/.exec(intensity.text)?.[0] ?? ''}${intensity.value < 10 ? brief(intensity.value, 2) : Math.round(intensity.value)}`,
        ]
      : [];
    const texts = [...(isRoomy ? [...full, energy] : []), energyLabel(each)];
    const rows = shaftOf(each).sort((a, b) => cost(a) - cost(b));
    texts.some((text) =>
      rows.some((row) => grid.label(column - Math.floor(text.length / 2), row, text, arrowStyle(each))),
    );
  }
}
