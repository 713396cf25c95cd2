// A Compton edge is too sharp for the spline, so the fit draws it as a row of small lines. They belong to the continuum.
import { at, clamp } from '../../common/collections.js';
import { heightAt, type Line, LINE_REACH } from './line.js';

/** Real lines seldom stand so many in a row, this few FWHM apart, this alike in area and this low beside the continuum. */
const ROW = { least: 5, gap: 1.5, ratio: 3, height: 1 };
/** The continuum falls across an edge by this many times as much as it does above it. */
const MIN_STEP = 1.1;

/** Adds such rows to the continuum, and gives the lines that remain. They are in order, and their places are its indexes. */
export function withoutEdges(lines: readonly Line[], continuum: Float64Array): Line[] {
  const levelAt = (place: number): number => at(continuum, clamp(Math.round(place), 0, continuum.length - 1));
  const isLow = (line: Line): boolean => heightAt(line, line.channel) < ROW.height * levelAt(line.channel);
  const follows = (a: Line, b: Line): boolean =>
    isLow(a) &&
    isLow(b) &&
    b.channel - a.channel < ROW.gap * a.fwhm &&
    Math.abs(Math.log(a.area / b.area)) < Math.log(ROW.ratio);
  const rows: Line[][] = [];
  lines.forEach((line, index) => {
    if (index > 0 && follows(at(lines, index - 1), line)) rows.at(-1)?.push(line);
    else rows.push([line]);
  });
  const isEdge = (row: Line[]): boolean => {
    const [first, last] = [at(row, 0), at(row, row.length - 1)];
    const [from, to] = [first.channel - first.fwhm, last.channel + last.fwhm];
    const fall = (start: number): number => levelAt(start) / levelAt(start + to - from);
    return row.length >= ROW.least && fall(from) > MIN_STEP * Math.max(1, fall(to));
  };
  const edges = new Set(rows.filter(isEdge).flat());
  for (const line of edges) {
    const end = Math.min(continuum.length, line.channel + LINE_REACH * line.fwhm);
    for (let index = Math.max(0, Math.ceil(line.channel - LINE_REACH * line.fwhm)); index < end; index++)
      continuum[index] = at(continuum, index) + heightAt(line, index);
  }
  return lines.filter((line) => !edges.has(line));
}
