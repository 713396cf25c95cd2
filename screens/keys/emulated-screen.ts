import xterm, { type IBufferCell, type IBufferLine } from '@xterm/headless';
import type { Size } from '../../src/access/terminal.js';
import type { Point } from '../../src/common/geometry.js';

export const ATTRIBUTES = {
  blink: (cell: IBufferCell) => cell.isBlink(),
  bold: (cell: IBufferCell) => cell.isBold(),
  underline: (cell: IBufferCell) => cell.isUnderline(),
  inverse: (cell: IBufferCell) => cell.isInverse(),
  colour: (cell: IBufferCell) => !cell.isFgDefault() || !cell.isBgDefault(),
  plain: (cell: IBufferCell) => cell.isAttributeDefault(),
};
export type Attribute = keyof typeof ATTRIBUTES;

/** Each region's first row and the row after its last. Negative rows count from the bottom. COMMAND may be taller. */
export const REGIONS = { INFO: [0, 1], DISPLAY: [2, -6], COMMAND: [-6, -1], STATUS: [-1, undefined] } as const;
export type Region = keyof typeof REGIONS;

/** A terminal emulator that is fed a port's real output, and says what a person would see. */
export class EmulatedScreen {
  bells = 0;
  readonly emulator: xterm.Terminal;

  constructor({ columns, rows }: Size) {
    this.emulator = new xterm.Terminal({ cols: columns, rows, scrollback: 0, allowProposedApi: true, logLevel: 'off' });
    this.emulator.onBell(() => this.bells++);
  }

  write(output: string | Uint8Array): Promise<void> {
    return new Promise((resolve) => this.emulator.write(output, resolve));
  }

  lines(region?: Region): string[] {
    return this.rowsOf(region).map((y) => this.lineAt(y)?.translateToString().trimEnd() ?? '');
  }

  text(region?: Region): string {
    return this.lines(region).join('\n');
  }

  /** Whether the text stands somewhere with the attribute on each of its characters, spaces aside. */
  shows(wanted: string | RegExp, attribute: Attribute, region?: Region): boolean {
    const pattern = new RegExp(typeof wanted === 'string' ? wanted.replace(/\W/g, '\\$&') : wanted, 'g');
    return this.rowsOf(region).some((y) => {
      const line = this.lineAt(y);
      const marked = (x: number): boolean => {
        const cell = line?.getCell(x);
        return cell !== undefined && (cell.getChars().trim() === '' || Boolean(ATTRIBUTES[attribute](cell)));
      };
      const matches = [...(line?.translateToString() ?? '').matchAll(pattern)];
      return matches.some(({ 0: text, index }) => Array.from(text, (_, offset) => index + offset).every(marked));
    });
  }

  /** Where some text first stands. */
  find(text: string, region?: Region): Point | undefined {
    const all = this.lines();
    return this.rowsOf(region)
      .map((y) => ({ x: all[y]?.indexOf(text) ?? -1, y }))
      .find(({ x }) => x >= 0);
  }

  /** A terminal that shrinks pushes its top lines into the scrollback. */
  private lineAt(y: number): IBufferLine | undefined {
    const { active } = this.emulator.buffer;
    return active.getLine(active.baseY + y);
  }

  private rowsOf(region?: Region): number[] {
    const all = Array.from({ length: this.emulator.rows }, (_, y) => y);
    if (region !== 'DISPLAY' && region !== 'COMMAND') return region ? all.slice(...REGIONS[region]) : all;
    const isRule = (y: number): boolean => /^[-─]{8}.*[-─]$/.test(this.lineAt(y)?.translateToString() ?? '');
    const rule = all.slice(REGIONS.DISPLAY[0], REGIONS.COMMAND[0] + 1).findLast(isRule) ?? REGIONS.COMMAND[0];
    return region === 'DISPLAY' ? all.slice(REGIONS.DISPLAY[0], rule) : all.slice(rule, REGIONS.COMMAND[1]);
  }
}
