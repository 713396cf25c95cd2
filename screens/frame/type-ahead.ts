import type { Key } from '../terminal/keys.js';

const MAX_KEYS = 4096;

/** Stands where keys were thrown away, so that what follows is not joined to what came before. */
export const KEYS_LOST = 'keys-lost';

/** Keys that wait for a command or a password check to finish. */
export class TypeAhead {
  private keys: Key[] = [];

  add(key: Key): void {
    const { keys } = this;
    // Of a drag that outruns its commands, only the latest place matters.
    if (key.mouse?.kind === 'drag' && keys.at(-1)?.mouse?.kind === 'drag') keys.pop();
    if (keys.length < MAX_KEYS) keys.push(key);
    else if (keys.at(-1)?.name !== KEYS_LOST) keys.push({ name: KEYS_LOST });
  }

  takeAll(): Key[] {
    return this.keys.splice(0);
  }

  discard(): void {
    const last = this.keys.at(-1);
    this.keys = last?.text !== undefined || last?.name === KEYS_LOST ? [{ name: KEYS_LOST }] : [];
  }
}
