import { at } from '../../common/collections.js';
import { dateText } from '../../common/dates.js';
import { UserError } from '../../common/errors.js';
import { inKev, polynomial } from '../../spectra/calibration.js';
import type { Calibration } from '../../spectra/items.js';
import type { FileFacts } from '../hits/hit-reader.js';
import { BUFFER_BYTES, type Input } from './input.js';
import { type Style, STYLES, wordsAhead } from './ortec-words.js';

export const HEADER_BYTES = 256;
const MAGIC = -13;
const AT = { style: 4, start: 8, calibrated: 201, unit: 202, terms: 206, channels: 231, realS: 239, liveS: 243 };
/** Dates count days from 1899-12-30, and are believed from 1980 to 2200. */
const UNIX_EPOCH_DAYS = 25_569;
const DAYS = { first: 29_221, last: 109_575 };
const MAX_CHANNELS = 2 ** 16;
/** So many clock words in step show a PRO list whose header is lost. */
const TELLING_CLOCKS = 16;
const HOUSEKEEPING_AFTER_CLOCK = 4;

export interface OrtecHeader {
  style: Style;
  /** Undefined if the header is lost. */
  stated: FileFacts | undefined;
  /** Whether only the first word is wrong. */
  marred?: boolean;
}

export function ortecHeader(input: Input): OrtecHeader | undefined {
  const bytes = input.peek(HEADER_BYTES);
  if (bytes.length < AT.start) return undefined;
  const number = bytes.readInt32LE(AT.style);
  const style = STYLES.find((each) => each.number === number);
  const hasMagic = bytes.readInt32LE(0) === MAGIC;
  const { name } = input.source;
  if (bytes.length < HEADER_BYTES) {
    if (!hasMagic || !style || input.growing) return undefined;
    throw new UserError(`${name} is an ORTEC list-mode file that ends within its header, so it holds no hits`);
  }
  const stated = factsIn(bytes);
  if (style && hasMagic) return { style, stated };
  if (style && stated.measured !== undefined && stated.channels !== undefined) return { style, stated, marred: true };
  if (hasMagic && (stated.measured !== undefined || (number >= 0 && number < 256))) {
    throw new UserError(`${name} is an ORTEC list-mode file of style ${number}, and egam reads only styles 1, 2 and 4`);
  }
  const proList = at(STYLES, 1);
  return holdsProList(input, proList) ? { style: proList, stated: undefined } : undefined;
}

/** Only in style 2 is every clock word followed by a count of the input rate, which tells it from style 4. */
function holdsProList(input: Input, style: Style): boolean {
  const head = input.peek(BUFFER_BYTES / 2);
  for (let ahead = 0; ahead + 8 <= head.length; ahead++) {
    if (head.readUInt8(ahead + 3) >> 6 !== 2 || head.readUInt8(ahead + 7) !== HOUSEKEEPING_AFTER_CLOCK) continue;
    const { clocks } = wordsAhead(input, style, ahead, TELLING_CLOCKS);
    if (clocks.length === TELLING_CLOCKS && clocks.every((clock, index) => clock - index === clocks[0])) return true;
  }
  return false;
}

function factsIn(header: Buffer): FileFacts {
  const facts: FileFacts = {};
  const days = header.readDoubleLE(AT.start);
  if (days >= DAYS.first && days <= DAYS.last) {
    facts.measured = dateText({ localMs: (days - UNIX_EPOCH_DAYS) * 86_400_000, zone: '' });
  }
  const channels = header.readInt32LE(AT.channels);
  if (channels > 0 && channels <= MAX_CHANNELS) facts.channels = channels;
  const calibration = calibrationIn(header);
  if (calibration) facts.calibration = calibration;
  const [realS, liveS] = [header.readFloatLE(AT.realS), header.readFloatLE(AT.liveS)];
  if (realS > 0 && Number.isFinite(realS)) facts.realTimeS = realS;
  if (liveS > 0 && Number.isFinite(liveS)) facts.liveTimeS = liveS;
  return facts;
}

function calibrationIn(header: Buffer): Calibration | null {
  if (header[AT.calibrated] === 0) return null;
  const terms = [0, 4, 8].map((place) => header.readFloatLE(AT.terms + place));
  const unit = /[a-z]+/i.exec(header.toString('latin1', AT.unit, AT.terms))?.[0];
  const calibration = terms.every(Number.isFinite) ? polynomial(terms, unit) : null;
  return inKev(calibration) ?? calibration;
}
