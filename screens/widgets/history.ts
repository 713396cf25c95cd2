import { clamp } from '../../src/common/collections.js';

const LINES_KEPT = 200;

/** Earlier command lines, and a place among them. */
export class History {
  private lines: string[] = [];
  private place = 0;
  /** What was being typed before the walk back began. */
  private draft = '';

  /** Whether an earlier line stands in the place of one that was being typed. */
  get hidesDraft(): boolean {
    return this.place < this.lines.length && this.draft !== '';
  }

  add(line: string): void {
    if (line !== this.lines.at(-1)) this.lines = [...this.lines.slice(1 - LINES_KEPT), line];
    this.rewind();
  }

  rewind(): void {
    this.place = this.lines.length;
  }

  step(by: -1 | 1, current: string): string {
    if (this.place === this.lines.length) this.draft = current;
    this.place = clamp(this.place + by, 0, this.lines.length);
    return this.lines[this.place] ?? this.draft;
  }
}
