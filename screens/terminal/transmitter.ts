import type { Terminal } from '../../src/access/terminal.js';
import type { Cancel, Timers } from '../../src/common/timers.js';
import type { Frame } from './frame.js';
import { Painter } from './painter.js';

const BITS_PER_BYTE = 10;
/** On a slow line, this much output at most stands between a key and its echo. */
const CHUNK_MS = 80;

/** Sends frames down one line. It holds no queue: whenever the line is free, it paints towards the newest frame. */
export class Transmitter {
  private readonly painter = new Painter();
  private frame: Frame | undefined;
  private stale = true;
  private bell = false;
  private held = false;
  /** Each of these keeps the next write waiting. */
  private readonly obstacles = new Set<'scheduled' | 'unsent' | 'on the wire'>();
  private cancelPacing: Cancel | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly timers: Timers,
    private readonly render: () => Frame,
  ) {}

  /** Something has changed. Many changes in one turn of the event loop make one frame. */
  refresh(): void {
    this.stale = true;
    if (this.obstacles.has('scheduled')) return;
    this.obstacles.add('scheduled');
    setImmediate(() => this.overcome('scheduled'));
  }

  /** Paints everything again, for a screen that line noise or a resize has spoilt. */
  repaint(): void {
    this.painter.invalidate();
    this.refresh();
  }

  bleep(): void {
    this.bell = true;
    this.refresh();
  }

  hold(held: boolean): void {
    this.held = held;
    this.refresh();
  }

  dispose(): void {
    this.cancelPacing?.();
  }

  private overcome(obstacle: Parameters<typeof this.obstacles.delete>[0]): void {
    this.obstacles.delete(obstacle);
    if (this.obstacles.size === 0 && !this.held && !this.terminal.closed) this.send();
  }

  private send(): void {
    if (this.stale || !this.frame) [this.frame, this.stale] = [this.render(), false];
    const bytesPerMs = (this.terminal.abilities.baud ?? Infinity) / BITS_PER_BYTE / 1000;
    const output = this.painter.paint(this.frame, bytesPerMs * CHUNK_MS) + (this.bell ? '\x07' : '');
    this.bell = false;
    if (output === '') return;
    if (bytesPerMs < Infinity) {
      this.obstacles.add('on the wire');
      this.cancelPacing = this.timers.after(Buffer.byteLength(output) / bytesPerMs, () => this.overcome('on the wire'));
    }
    this.obstacles.add('unsent');
    this.terminal.write(output, () => this.overcome('unsent'));
  }
}
