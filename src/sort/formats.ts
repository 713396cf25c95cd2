import { eurogamFormat } from './eurogam.js';
import type { EventFormat } from './events.js';
import type { Input } from './program/program.js';
import { tdrFormat } from './tdr/decoder.js';

/** The formats that a sort program chooses with a table. One that has none of these tables sorts Eurogam events. */
export const EVENT_FORMATS: readonly EventFormat[] = [tdrFormat];

export function formatOf({ format }: Input): EventFormat {
  return EVENT_FORMATS.find(({ name }) => name === format) ?? eurogamFormat;
}
