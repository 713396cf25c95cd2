import { MONTHS } from '../../../common/dates.js';
import { at } from '../../../common/collections.js';
import { printable } from '../../../common/words.js';
import { energyAt } from '../../calibration.js';
import type { Calibration, Spectrum } from '../../items.js';
import { fits } from '../fit.js';
import { MAX_ANALYSER_CHANNELS } from '../format.js';
import { CHN, ortecChn } from '../ortec-chn.js';
import { ortecSpe } from '../ortec-spe.js';
import { scaleOf } from '../scales.js';
import { momentOf } from './dates.js';
import {
  edgesOf,
  errorsToWrite,
  type Job,
  MAX_MISS_CHANNELS,
  unlikePlaceholder,
  worstMiss,
  type Writer,
} from './writer.js';

const KEPT = ['title', 'times', 'date', 'calibration', 'first channel number'] as const;
const [MAX_U16, MAX_U32] = [0xffff, 0xffffffff];

export const speWriter: Writer = {
  name: ortecSpe.name,
  write(items, job) {
    const spectrum = job.spectrum(items, 1, [...KEPT, 'comments', 'errors', 'deviation pairs']);
    const { title, comments, counts, liveTimeS, realTimeS } = spectrum;
    const axis = at(spectrum.axes, 0);
    job.checkLength(axis.length);
    job.checkCounts(spectrum, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER, false);
    const first = job.firstChannel(axis, MAX_ANALYSER_CHANNELS - 1);
    const sections = {
      SPEC_ID: [asText(title ?? '')],
      SPEC_REM: comments.flatMap((comment) => comment.split('\n')).map(asText),
      DATE_MEA: dateLines(spectrum),
      MEAS_TIM: (liveTimeS ?? realTimeS) === null ? [] : [`${liveTimeS ?? 0} ${realTimeS ?? 0}`],
      DATA: [
        `${first} ${first + axis.length - 1}`,
        Array.from(counts, (count) => String(count).padStart(8)).join('\r\n'),
      ],
      ...calibrationSections(job.calibration(axis, first), first, axis.length),
      // ORTEC's format has no errors, and its readers pass over a section that they do not know.
      EGAM_ERRORS: Array.from(errorsToWrite(spectrum) ?? [], String),
    };
    return Object.entries(sections)
      .map(([name, lines]) => (lines.length === 0 ? '' : `$${name}:\r\n${lines.join('\r\n')}\r\n`))
      .join('');
  },
};

function calibrationSections(
  calibration: Calibration | undefined,
  first: number,
  length: number,
): Record<string, string[]> {
  if (!calibration) return {};
  const counted = (lines: string[]): string[] => (lines.length > 0 ? [String(lines.length), lines.join('\r\n')] : []);
  if (calibration.joined === 'lines') {
    return {
      ENER_TABLE: counted(Array.from(edgesOf(calibration, first, length), (edge, index) => `${first + index} ${edge}`)),
    };
  }
  const coefficients = unlikePlaceholder(calibration.coefficients);
  return {
    ENER_FIT: [`${coefficients[0] ?? 0} ${coefficients[1] ?? 0}`],
    MCA_CAL: [String(coefficients.length), `${coefficients.join(' ')} keV`],
    NON_LINEAR_DEVIATIONS: counted(calibration.deviations?.map((pair) => pair.join(' ')) ?? []),
  };
}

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
    const spectrum = job.spectrum(items, 1, [...KEPT, 'comments']);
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
    const coefficients = quadraticFor(job.calibration(axis, first), first, axis.length, job) ?? [0, 1];
    coefficients.forEach((term, power) => trailer.writeFloatLE(term, CHN.trailer.coefficients + 4 * power));
    const title = job.titleField(spectrum.title, CHN.trailer.textBytes);
    trailer.set([title.length, ...title], CHN.trailer.sample);
    const [comment = '', ...more] = spectrum.comments;
    const detector = Buffer.from(printable(comment));
    const hasRoom = detector.length <= CHN.trailer.textBytes;
    if (hasRoom) trailer.set([detector.length, ...detector], CHN.trailer.detector);
    if (!hasRoom || more.length > 0) job.lost.add('comments');
    return file;
  },
};

/** The nearest that three 32-bit numbers come. A file is better uncalibrated than half a channel wrong. */
function quadraticFor(
  calibration: Calibration | undefined,
  first: number,
  length: number,
  job: Job,
): number[] | undefined {
  if (!calibration) return undefined;
  const channels = new Float64Array(length).map((_, index) => first + index);
  const energies = channels.map((channel) => energyAt(calibration, channel));
  const isQuadratic = !calibration.deviations && calibration.coefficients.slice(3).every((term) => term === 0);
  const terms = isQuadratic ? calibration.coefficients : [...fits(channels, energies, 2)].at(-1)?.coefficients;
  const coefficients = unlikePlaceholder(terms?.slice(0, 3).map(Math.fround) ?? []);
  const miss = worstMiss(calibration, scaleOf(coefficients, 'keV'), first, length);
  if (miss > MAX_MISS_CHANNELS)
    job.lost.add(miss > 0.5 ? 'calibration' : `calibration to better than ${miss.toPrecision(1)} channels`);
  return miss > 0.5 ? undefined : coefficients;
}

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
