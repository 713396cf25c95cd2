import { at } from '../../../common/collections.js';
import { printable } from '../../../common/words.js';
import type { Spectrum } from '../../items.js';
import { MAX_ANALYSER_CHANNELS } from '../format.js';
import { CHN, ortecChn } from '../ortec-chn.js';
import { ortecSpe } from '../ortec-spe.js';
import { momentOf, MONTHS } from './dates.js';
import { errorsToWrite, type Job, type Writer } from './writer.js';

const KEPT = ['title', 'times', 'date', 'calibration', 'first channel number'] as const;
const [MAX_U16, MAX_U32] = [0xffff, 0xffffffff];

export const speWriter: Writer = {
  name: ortecSpe.name,
  write(items, job) {
    const spectrum = job.spectrum(items, 1, [...KEPT, 'comments', 'errors']);
    const { title, comments, counts, liveTimeS, realTimeS } = spectrum;
    const axis = at(spectrum.axes, 0);
    job.checkLength(axis.length);
    job.checkCounts(spectrum, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, false);
    const first = job.firstChannel(axis, MAX_ANALYSER_CHANNELS - 1);
    const coefficients = job.coefficients(axis, first);
    const timed = liveTimeS !== null && realTimeS !== null;
    if (!timed && (liveTimeS ?? realTimeS) !== null) job.lost.add('times');
    const sections = {
      SPEC_ID: [asText(title ?? '')],
      SPEC_REM: comments.flatMap((comment) => comment.split('\n')).map(asText),
      DATE_MEA: dateLines(spectrum),
      MEAS_TIM: timed ? [`${liveTimeS} ${realTimeS}`] : [],
      DATA: [
        `${first} ${first + axis.length - 1}`,
        Array.from(counts, (count) => String(count).padStart(8)).join('\r\n'),
      ],
      ENER_FIT: coefficients ? [`${coefficients[0] ?? 0} ${coefficients[1] ?? 0}`] : [],
      MCA_CAL: coefficients ? [String(coefficients.length), `${coefficients.join(' ')} keV`] : [],
      // ORTEC's format has no errors, and its readers pass over a section that they do not know.
      EGAM_ERRORS: Array.from(errorsToWrite(spectrum) ?? [], String),
    };
    return Object.entries(sections)
      .map(([name, lines]) => (lines.length === 0 ? '' : `$${name}:\r\n${lines.join('\r\n')}\r\n`))
      .join('');
  },
};

/** A line that starts with a dollar sign would open a section. */
function asText(text: string): string {
  return printable(text).trim().replace(/^\$/, "'$&");
}

function dateLines({ measured }: Spectrum): string[] {
  const moment = momentOf(measured);
  if (!moment) return measured === null ? [] : [asText(measured)];
  const { year, month, day, hour, minute, second } = moment;
  return [`${month}/${day}/${year} ${hour}:${minute}:${second}`];
}

export const chnWriter: Writer = {
  name: ortecChn.name,
  write(items, job) {
    const spectrum = job.spectrum(items, 1, KEPT);
    const axis = at(spectrum.axes, 0);
    job.checkLength(axis.length, MAX_U16);
    job.checkCounts(spectrum, 0, MAX_U32);
    const first = job.firstChannel(axis, MAX_U16);
    const file = Buffer.alloc(CHN.counts + 4 * axis.length + CHN.trailer.bytes);
    // The mark, then the first detector and the first segment.
    [-1, 1, 1].forEach((word, index) => file.writeInt16LE(word, 2 * index));
    file.writeUInt32LE(ticksOf(spectrum.realTimeS, job), CHN.realTime);
    file.writeUInt32LE(ticksOf(spectrum.liveTimeS, job), CHN.liveTime);
    writeStart(file, spectrum, job);
    file.writeUInt16LE(first, CHN.first);
    file.writeUInt16LE(axis.length, CHN.channels);
    spectrum.counts.forEach((count, index) => file.writeUInt32LE(count, CHN.counts + 4 * index));
    const trailer = file.subarray(-CHN.trailer.bytes);
    trailer.writeInt16LE(CHN.trailer.quadratic);
    const coefficients = job.coefficients(axis, first, 3) ?? [0, 1];
    coefficients.forEach((term, power) => trailer.writeFloatLE(term, CHN.trailer.coefficients + 4 * power));
    const title = job.titleField(spectrum.title, CHN.trailer.textBytes);
    trailer.set([title.length, ...title], CHN.trailer.sample);
    return file;
  },
};

function ticksOf(timeS: number | null, job: Job): number {
  const exact = (timeS ?? 0) * CHN.ticksPerSecond;
  const ticks = Math.round(exact);
  if (ticks > MAX_U32) job.lost.add('times');
  else if (Math.abs(ticks - exact) > 1e-4) job.lost.add('times finer than 20 ms');
  return ticks > MAX_U32 ? 0 : ticks;
}

function writeStart(file: Buffer, { measured }: Spectrum, job: Job): void {
  const moment = momentOf(measured);
  const century = ['19', '20'].indexOf(moment?.year.slice(0, 2) ?? '');
  if (!moment || century < 0) {
    if (measured !== null) job.lost.add('date');
    return;
  }
  const { year, month, day, hour, minute, second } = moment;
  file.write(second, CHN.seconds);
  file.write(`${day}${at(MONTHS, Number(month) - 1)}${year.slice(2)}${century}${hour}${minute}`, CHN.date);
}
