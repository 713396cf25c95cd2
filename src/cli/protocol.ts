// What travels over the engine's local socket, as lines of JSON.
import type { Abilities } from '../access/abilities.js';
import type { Size } from '../access/terminal.js';
import type { Report } from '../commands/outcome.js';

export type ToEngine =
  | { type: 'exec'; line: string; yes: boolean; directory: string }
  | { type: 'attach'; abilities: Abilities; size: Partial<Size>; directory: string }
  | { type: 'keys'; base64: string }
  | { type: 'resize'; size: Partial<Size> };

export type ExecReply = { ok: true; report: Report } | { ok: false; error: string };

export type ToTerminal = { output: string };
