import type { Abilities } from '../../src/access/abilities.js';
import { CSI } from './sequences.js';

/** Takes the terminal over: the alternate screen and bracketed paste, where it has them. */
export function enterSequence({ kind }: Abilities): string {
  return kind === 'vt100' || kind === 'dumb' ? '' : `${CSI}?1049h${CSI}?2004h`;
}

/** Leaves the terminal as it was found, wherever in a frame the output had got to. */
export function leaveSequence({ kind }: Abilities): string {
  if (kind === 'dumb') return '\r\n';
  return kind === 'vt100' ? `${CSI}m${CSI}r${CSI}H${CSI}J` : `${CSI}m${CSI}r${CSI}?2004l${CSI}?1049l`;
}
