import { clamp } from '../../src/common/collections.js';
import type { Cancel, Timers } from '../../src/common/timers.js';
import { CSI } from './sequences.js';

/** Every terminal since the VT100 answers this when it has shown all that came before. */
export const PROBE = `${CSI}5n`;

const WINDOW_BYTES = { least: 96, first: 4096, most: 32_768 };
const MOST_BETWEEN_PROBES = 512;
/** The wait behind earlier output that a key's echo can bear. */
const TARGET_QUEUE_MS = 100;
const SILENCE_MS = 5000;
const PROBES_TO_A_MUTE = 2;

/**
 * Limits the output that the terminal has not yet shown. Buffers in ssh, sockets and modems take in many seconds of a
 * thin link before a write is ever refused, and only the terminal's own answers show how far behind it is.
 */
export class FlightWindow {
  private size = WINDOW_BYTES.first;
  private inFlight = 0;
  private sinceProbe = 0;
  private probes: { atMs: number; bytes: number; behind: number }[] = [];
  private leastRoundTripMs = Infinity;
  private answers = false;
  private silent = false;
  private cancelSilence: Cancel | undefined;

  /** `onSilence` should send another probe. */
  constructor(
    private readonly timers: Timers,
    private readonly onSilence: () => void,
  ) {}

  /** How many bytes may go now. A terminal that does not answer is never waited for. */
  get room(): number {
    return this.answers ? this.size - this.inFlight : Infinity;
  }

  get awaitsAnswer(): boolean {
    return this.answers && this.probes.length > 0;
  }

  /** Counts some output, and returns the probe that should follow it, if one is due. */
  sent(bytes: number): string {
    if (!this.answers && this.probes.length >= PROBES_TO_A_MUTE) return '';
    this.inFlight += bytes;
    this.sinceProbe += bytes;
    return this.sinceProbe >= Math.min(MOST_BETWEEN_PROBES, this.size / 2) ? this.probe() : '';
  }

  /** The first goes ahead of any output, to time the link when it is empty. */
  probe(): string {
    this.probes.push({ atMs: this.timers.nowMs(), bytes: this.sinceProbe, behind: this.inFlight });
    this.sinceProbe = 0;
    if (this.probes.length === 1) this.listen();
    return PROBE;
  }

  /** Takes an answer. Returns true if it ends a long silence, in which the terminal may have been switched off. */
  answered(): boolean {
    const { silent } = this;
    if (silent) this.forget();
    const probe = this.probes.shift();
    this.answers = true;
    if (probe) {
      this.inFlight -= probe.bytes;
      const roundTripMs = this.timers.nowMs() - probe.atMs;
      this.leastRoundTripMs = Math.min(this.leastRoundTripMs, roundTripMs);
      const queuedMs = roundTripMs - this.leastRoundTripMs;
      const bearable = (probe.behind * TARGET_QUEUE_MS) / Math.max(1, queuedMs);
      const size =
        queuedMs > TARGET_QUEUE_MS
          ? Math.min(this.size, bearable)
          : Math.max(this.size, Math.min(bearable, 2 * this.size));
      this.size = clamp(size, WINDOW_BYTES.least, WINDOW_BYTES.most);
    }
    this.listen();
    return silent;
  }

  /** A key from a terminal that has gone silent means that it is there, and no longer answers. */
  keyPressed(): void {
    if (!this.silent) return;
    this.forget();
    this.answers = false;
  }

  dispose(): void {
    this.cancelSilence?.();
  }

  private forget(): void {
    [this.probes, this.inFlight, this.sinceProbe, this.silent] = [[], 0, 0, false];
    this.dispose();
  }

  private listen(): void {
    this.dispose();
    if (!this.awaitsAnswer) return;
    this.cancelSilence = this.timers.after(SILENCE_MS, () => {
      this.silent = true;
      this.onSilence();
      this.listen();
    });
  }
}
