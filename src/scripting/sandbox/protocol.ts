// What passes between a sandbox's thread and the thread that owns it. Values cross as JSON, and counts as arrays beside it.
import type { MessagePort } from 'node:worker_threads';
import type { Counts } from '../../spectra/items.js';

export interface SandboxData {
  port: MessagePort;
  /** Indexed by BELL and STOP. */
  flags: Int32Array;
  memoryMib: number;
}

/** Counts the messages that have been sent in, so that the sandbox can sleep until the next. */
export const BELL = 0;
/** Set to stop whatever the script is doing. */
export const STOP = 1;

export const MAX_JSON_LENGTH = 4 * 1024 * 1024;

export type Work =
  /** Runs source text, and if `show` is set gives its value in words. */
  | { source: string; name: string; show?: boolean }
  /** Calls a function that the guest library has registered. */
  | { entry: string; json: string };

export type Inward =
  | { kind: 'call'; id: number; work: Work }
  | { kind: 'answer'; id: number; json: string; arrays: Counts[] }
  | { kind: 'refusal'; id: number; message: string };

export type Outward =
  | { kind: 'ask'; id: number; call: number; service: string; json: string; arrays: Counts[] }
  | { kind: 'done'; id: number; json: string }
  | { kind: 'failed'; id: number; message: string; fatal: boolean };
