import type { Point } from '../../src/common/geometry.js';
import { type Line, spaces, widthOf } from '../text/line.js';

/** Labels in a row or a column, and which of them lies at a place. */
export class Strip {
  readonly lines: Line[];
  readonly starts: Point[];

  constructor(
    private readonly labels: readonly Line[],
    { vertical = false, gap = 0, x = 0 },
  ) {
    let y = 0;
    this.lines = [];
    this.starts = labels.map((label) => {
      const start = { x, y };
      while (this.lines.length <= y) this.lines.push([]);
      const line = this.lines[y] ?? [];
      this.lines[y] = [...line, spaces(x - widthOf(line)), ...label];
      if (vertical) y += 1 + gap;
      else x += widthOf(label) + gap;
      return start;
    });
  }

  /** -1 where there is none. */
  indexAt({ x, y }: Point): number {
    return this.starts.findIndex(
      (at, index) => y === at.y && x >= at.x && x < at.x + widthOf(this.labels[index] ?? []),
    );
  }
}
