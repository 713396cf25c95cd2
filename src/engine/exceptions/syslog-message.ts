// Reads RFC 5424 and RFC 3164. Nothing is rejected: what fits neither is a message as it stands.
import { at } from '../../common/collections.js';
import type { Exception } from './board.js';
import { SEVERITIES } from './severity.js';

/** RFC 5424 asks receivers to take 2048 octets, and lets them cut off what is longer. */
const MAX_BYTES = 4096;
const MAX_PRIORITY = 191;
/** user.notice, which RFC 3164 gives to a packet that has no valid priority. */
const USUAL_PRIORITY = 13;

const PRIORITY = /^<(0|[1-9]\d{0,2})>/;
/** Version, time, host, application, process and message id. */
const MODERN_HEADER = /^1 (?:-|\d{4}-\d\d-\d\dT\S+) (\S+) (\S+) \S+ (\S+) /;
const STRUCTURED_DATA = /^(?:-|(?:\[(?:[^\]"]|"(?:[^"\\]|\\.)*")*\])+)(?= |$)/s;
/** Many senders put an ISO time in the place of the old one. */
const OLD_TIME =
  /^(?:(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec) [ \d]?\d \d\d:\d\d:\d\d|\d{4}-\d\d-\d\dT\S+) /;
const TAG = /^([\w./-]{1,48})(?:\[[^\]\s]*\])?: /;

interface Parts {
  host?: string;
  program?: string;
  text: string;
}

const unlessNil = (field: string | undefined): string | undefined => (field === '-' ? undefined : field);

function modernParts(packet: string): Parts | undefined {
  const header = MODERN_HEADER.exec(packet);
  if (!header) return undefined;
  const [{ length }, host, program, id] = header;
  const data = STRUCTURED_DATA.exec(packet.slice(length))?.[0] ?? '';
  const text = packet.slice(length + data.length).trim();
  return { host: unlessNil(host), program: unlessNil(program), text: text || (unlessNil(data) ?? unlessNil(id) ?? '') };
}

function oldParts(packet: string): Parts {
  const time = OLD_TIME.exec(packet)?.[0] ?? '';
  const rest = packet.slice(time.length);
  // The host follows the time, unless the sender has gone straight to its tag.
  const host = time === '' || TAG.test(rest) ? '' : (/^\S+ /.exec(rest)?.[0] ?? '');
  const [tag = '', program] = TAG.exec(rest.slice(host.length)) ?? [];
  return { host: host.trim() || undefined, program, text: rest.slice(host.length + tag.length) };
}

/** The sender's own time is dropped, as its clock may be wrong. `address` stands in for a host that is not named. */
export function readSyslog(bytes: Buffer, address: string): Exception {
  const packet = bytes.toString('utf8', 0, MAX_BYTES);
  const [lead = '', digits] = PRIORITY.exec(packet) ?? [];
  const valid = Number(digits) <= MAX_PRIORITY;
  const rest = packet.slice(lead.length);
  const parts: Parts = valid ? (modernParts(rest) ?? oldParts(rest)) : { text: packet };
  const { host = address, program, text } = parts;
  return {
    severity: at(SEVERITIES, (valid ? Number(digits) : USUAL_PRIORITY) % SEVERITIES.length),
    source: program === undefined ? host : `${host} ${program}`,
    text,
    by: { user: '', port: `syslog ${address}` },
  };
}
