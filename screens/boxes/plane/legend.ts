import type { PlaneBox } from '../../../src/workspace/boxes/plane/plane-box.js';
import { joined, type Line, styled, widthOf } from '../../text/line.js';
import { abbreviated } from '../../../src/common/round-numbers.js';
import { faintAbove } from './image.js';
import { FAINT, shadeOfLevel, type Shades } from './shades.js';

/** Fixed, so that the plot keeps its place as the levels change. */
export const LEGEND_COLUMNS = 10;
export const LEGEND_ROWS = 8;

interface Entry {
  swatch: (width: number) => Line;
  label: string;
}

function spelt(level: number, digits: number): string {
  const [rounded, size] = [Number(level.toPrecision(digits)), Math.abs(level)];
  return size !== 0 && (size < 0.01 || size >= 1e18) ? level.toExponential(digits > 2 ? 1 : 0) : abbreviated(rounded);
}

/** Lowest first, with as few digits as tell the levels apart. */
function entriesOf(box: PlaneBox, shades: Shades, unicode: boolean, leastDigits: number): Entry[] {
  const { levels } = box;
  const labelsTo = (digits: number): string[] => levels.map((level) => spelt(level, digits));
  const digits = [leastDigits, 4].find((each) => new Set(labelsTo(each)).size === levels.length) ?? 5;
  return labelsTo(digits).map((label, index) => {
    const shade = shadeOfLevel(index, levels.length);
    if (box.own.style === 'IMAGE') return { label, swatch: patchOf(shades, shade) };
    const line = (width: number): string => (unicode ? '⠒'.repeat(width) : `${index + 1}:`);
    return { label, swatch: (width) => [styled(line(width), shades.lineStyle(shade))] };
  });
}

function patchOf(shades: Shades, shade: number): Entry['swatch'] {
  return (width) => [styled(shades.character(shade).repeat(width), shades.style(shade))];
}

/** Beside the plot, highest first. A shade stands for its level and all up to the next. */
export function legendColumn(box: PlaneBox, shades: Shades, unicode: boolean): Line[] {
  const floor = faintAbove(box);
  const hasFaint = box.own.style === 'IMAGE' && floor < (box.levels[0] ?? 0);
  const faint = hasFaint ? [{ swatch: patchOf(shades, FAINT), label: floor === 0 ? '>0' : 'less' }] : [];
  const entries = [...faint, ...entriesOf(box, shades, unicode, 3)];
  return entries.reverse().map(({ swatch, label }) => [' ', ...swatch(2), ' ', label]);
}

/** Under the plot. If they do not all fit, only the outer levels have their values. */
export function legendRow(box: PlaneBox, shades: Shades, unicode: boolean, width: number): Line {
  const entries = entriesOf(box, shades, unicode, 2);
  const parts = entries.map(({ swatch, label }) => [...swatch(1), label]);
  const full = [' ', ...joined(parts, ' ')];
  if (widthOf(full) <= width) return full;
  return [
    ` ${entries[0]?.label ?? ''} `,
    ...entries.flatMap(({ swatch }) => swatch(1)),
    ` ${entries.at(-1)?.label ?? ''}`,
  ];
}
