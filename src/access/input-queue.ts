import type { Size, Terminal } from './terminal.js';

export interface Source {
  pause: () => unknown;
  resume: () => unknown;
}

const ESC = 0x1b;
const SLICE_BYTES = 128;
/** Far more than fingers or a key's repeat can give. A slice is a line, a control key or SLICE_BYTES of text. */
const SLICES = { atOnce: 200, everyMs: 10 };
/** An occupied screen keeps this much for later, so a Ctrl-C that is typed by hand still reaches it. */
const MAX_AHEAD_BYTES = 256;
const MAX_WAITING_BYTES = 4096;
const RESIZE_EVERY_MS = 100;

const mayRunCommand = (byte: number): boolean => byte < 0x20 && byte !== ESC && byte !== 0x08;

/**
 * The way in from a terminal. It passes on one command to each turn of the event loop, and makes the source wait for
 * the rest. So a long script loses nothing, and a flood takes neither memory nor other people's time.
 */
export class InputQueue {
  private waiting = Buffer.alloc(0);
  private ended = false;
  private resting = false;
  private aheadBytes = 0;
  /** When all that has been passed on would have been due at the steady rate. */
  private dueAtMs = 0;
  private nextSize: Partial<Size> | undefined;
  private resizing = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly source: Source,
  ) {}

  push(bytes: Uint8Array): void {
    if (this.terminal.closed) return;
    this.waiting = Buffer.concat([this.waiting, bytes]);
    if (this.waiting.length > MAX_WAITING_BYTES) this.source.pause();
    this.pass();
  }

  /** No more will be typed. The screen hears so after all that was. */
  end(): void {
    this.ended = true;
    this.pass();
  }

  /** Dragging a window's corner gives many sizes, and each costs a whole repaint. */
  resize(size: Partial<Size>): void {
    this.nextSize = size;
    if (this.resizing || this.terminal.closed) return;
    [this.resizing, this.nextSize] = [true, undefined];
    setTimeout(() => {
      this.resizing = false;
      if (this.nextSize) this.resize(this.nextSize);
    }, RESIZE_EVERY_MS).unref();
    this.terminal.resize(size);
  }

  private pass(): void {
    const { terminal } = this;
    if (this.resting || terminal.closed) return;
    if (this.waiting.length === 0) {
      if (this.ended) terminal.emit('end');
      return;
    }
    const nowMs = performance.now();
    const occupied = terminal.occupied();
    if (!occupied) this.aheadBytes = 0;
    const mustWait = this.aheadBytes >= MAX_AHEAD_BYTES || this.dueAtMs - nowMs > SLICES.atOnce * SLICES.everyMs;
    this.rest(mustWait);
    if (mustWait) return;
    const slice = this.takeSlice();
    const share = slice.some(mayRunCommand) ? 1 : slice.length / SLICE_BYTES;
    this.dueAtMs = Math.max(this.dueAtMs, nowMs) + share * SLICES.everyMs;
    if (occupied) this.aheadBytes += slice.length;
    if (this.waiting.length === 0) this.source.resume();
    terminal.emit('data', slice);
  }

  private takeSlice(): Buffer {
    const most = this.waiting.subarray(0, SLICE_BYTES);
    let length = most.findIndex(mayRunCommand) + 1 || most.length;
    // An Esc that was parted from the rest of its sequence could be taken for the key.
    if (length === SLICE_BYTES && most.at(-1) === ESC) length--;
    this.waiting = this.waiting.subarray(length);
    return most.subarray(0, length);
  }

  private rest(long: boolean): void {
    const wake = (): void => {
      this.resting = false;
      this.pass();
    };
    this.resting = true;
    if (long) setTimeout(wake, SLICES.everyMs);
    else setImmediate(wake);
  }
}
