import { polynomial } from '../calibration.js';
import { type Bytes, shortestDecimal } from './bytes.js';
import { type BinaryFormat, type Details, foreignSpectrum, MAX_ANALYSER_CHANNELS } from './format.js';
import { NO_DESCRIPTION } from './ortec-spe.js';

/** Where things are. Those of the trailer count from its start. */
export const CHN = {
  seconds: 6,
  realTime: 8,
  liveTime: 12,
  date: 16,
  clock: 24,
  first: 28,
  channels: 30,
  counts: 32,
  trailer: { bytes: 512, coefficients: 4, detector: 256, sample: 320, textBytes: 63, linear: -101, quadratic: -102 },
  ticksPerSecond: 50,
} as const;

export const ortecChn: BinaryFormat = {
  name: 'ORTEC .Chn',
  // The mark is only -1, so the fields of text must look like text too.
  recognises: (head) =>
    head[0] === 0xff && head[1] === 0xff && head.subarray(CHN.date, CHN.first).every((byte) => byte < 0x7f),
  read(bytes) {
    const channels = bytes.u16(CHN.channels) || channelsFromSize(bytes);
    return [
      foreignSpectrum(bytes.counts(Uint32Array, CHN.counts, channels), {
        firsts: [bytes.u16(CHN.first)],
        realTimeS: bytes.u32(CHN.realTime) / CHN.ticksPerSecond || null,
        liveTimeS: bytes.u32(CHN.liveTime) / CHN.ticksPerSecond || null,
        measured: readStart(bytes),
        ...readTrailer(bytes, CHN.counts + 4 * channels),
      }),
    ];
  },
};

function coefficientCount(bytes: Bytes, trailer: number): number | undefined {
  const mark = bytes.slice(trailer, 2, 'the trailer').readInt16LE();
  if (mark === CHN.trailer.linear) return 2;
  return mark === CHN.trailer.quadratic ? 3 : undefined;
}

/** Some writers leave the number of channels 0, as all must from 65536 on. */
function channelsFromSize(bytes: Bytes): number {
  const room = Math.floor((bytes.length - CHN.counts - 2) / 4);
  if (room > MAX_ANALYSER_CHANNELS + CHN.trailer.bytes) {
    throw bytes.damage(CHN.channels, `the file has more than the limit of ${MAX_ANALYSER_CHANNELS} channels`);
  }
  const nominal = (bytes.length - CHN.counts - CHN.trailer.bytes) / 4;
  const hasTrailer = (channels: number): boolean => coefficientCount(bytes, CHN.counts + 4 * channels) !== undefined;
  if (nominal >= 1 && Number.isInteger(nominal) && hasTrailer(nominal)) return nominal;
  // The trailer is short, missing or followed by more. Analysers count their channels in powers of two.
  const power = 2 ** Math.floor(Math.log2(Math.max(1, room + 1)));
  if (power === (bytes.length - CHN.counts) / 4 || (power <= room && (hasTrailer(power) || power === nominal)))
    return power;
  for (let channels = Math.max(1, Math.ceil(nominal)); channels <= room; channels++) {
    if (hasTrailer(channels)) return channels;
  }
  throw bytes.damage(CHN.channels, 'the number of channels is 0, and no trailer shows where the counts end');
}

function readStart(bytes: Bytes): string | null {
  const date = /^([ \d]?\d)([a-z]{3})(\d\d)(.?)$/i.exec(bytes.text(CHN.date, 8));
  if (!date) return null;
  const [, day = '', month = '', year = '', century = ''] = date;
  // Early programs left the century blank.
  const hundreds = { '0': '19', '1': '20' }[century] ?? (Number(year) < 70 ? '20' : '19');
  const clock = /^(\d\d)(\d\d)(\d\d)?$/.exec(bytes.text(CHN.clock, 4) + bytes.text(CHN.seconds, 2));
  const time = clock ? ` ${clock.slice(1).filter(Boolean).join(':')}` : '';
  return `${day}-${month}-${hundreds}${year}${time}`;
}

function readTrailer(bytes: Bytes, start: number): Details {
  if (bytes.buffer.subarray(start, start + 16).every((byte) => byte === 0)) return {};
  const count = coefficientCount(bytes, start);
  if (count === undefined) throw bytes.damage(start, 'the counts are not followed by a trailer: the file is damaged');
  const stored = bytes.slice(start + CHN.trailer.coefficients, 4 * count, 'the calibration');
  const coefficients = Array.from({ length: count }, (_, power) => shortestDecimal(stored.readFloatLE(4 * power)));
  if (!coefficients.every(Number.isFinite)) throw bytes.damage(start, 'the calibration is not made of numbers');
  const description = (offset: number): string => {
    const length = Math.min(bytes.buffer[start + offset] ?? 0, CHN.trailer.textBytes);
    const text = length === 0 ? '' : bytes.text(start + offset + 1, length, 'the description');
    return NO_DESCRIPTION.test(text) ? '' : text;
  };
  return {
    calibrations: [polynomial(coefficients)],
    title: description(CHN.trailer.sample),
    comments: [description(CHN.trailer.detector)],
  };
}
