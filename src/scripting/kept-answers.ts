// The answers that a macro keeps, which stand before their command: `--yes DELETE old`, `--buttons=1,0 RUN check.js`.
import type { Answers } from '../syntax/command-run.js';

const KEPT = /^\s*(--yes\s+)?(?:--buttons=(-?\d(?:,-?\d)*)\s+)?/i;

/** A no is never kept, and nor is a yes beside it, as one word has to answer them all. */
export function withAnswers(line: string, { confirmed, buttons, intervened }: Answers): string {
  if (intervened) return line;
  const yes = confirmed.length > 0 && confirmed.every(Boolean) ? '--yes ' : '';
  return `${yes}${buttons.length > 0 ? `--buttons=${buttons.join(',')} ` : ''}${line}`;
}

export function takeAnswers(kept: string): {
  prefix: string;
  yes: boolean;
  buttons: number[] | undefined;
  line: string;
} {
  const [prefix = '', yes, buttons] = KEPT.exec(kept) ?? [];
  return { prefix, yes: yes !== undefined, buttons: buttons?.split(',').map(Number), line: kept.slice(prefix.length) };
}
