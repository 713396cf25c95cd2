// Carries out PEAKFIND.
import { searchJob } from '../../../analysis/peaks/job.js';
import { asPairs, calibratedFields, errorSourceOf, errorWarnings } from '../../../analysis/results/fit.js';
import { type ListedPeak, type PeakList, peakTable, peakTitle } from '../../../analysis/results/peaks.js';
import { at } from '../../../common/collections.js';
import { counted } from '../../../common/words.js';
import type { ChannelRange, Spectrum } from '../../../spectra/items.js';
import { channelsOf, contains } from '../../../spectra/spectrum.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { type FitDisplay, NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { present } from '../../../workspace/fits/display.js';
import { channelsInView, regionsFor } from '../../../workspace/fits/regions.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';

interface Request {
  name?: string;
  typed: TypedGate[];
  widths: string | undefined;
  show: 'BOX' | 'LIST' | undefined;
}

/** What a box of the whole of a 24-line screen has room for under its plot. */
const MAX_UNDER_PLOT = 3;

/** Labels are placed in turn while there is room, so the strongest peaks come first, and doubtful ones last. */
function displayOf(peaks: readonly ListedPeak[]): FitDisplay {
  const clearest = peaks.toSorted((a, b) => b.significance - a.significance);
  const listed = peaks.filter((peak) => clearest.indexOf(peak) < MAX_UNDER_PLOT);
  const strongest = peaks.toSorted((a, b) => Number(a.doubtful) - Number(b.doubtful) || b.area[0] - a.area[0]);
  return {
    ...NO_FIT,
    peaks: strongest.map(({ centroid, doubtful }) => ({ at: centroid[0], label: doubtful ? '?' : null })),
    lines: peakTable(listed, true),
  };
}

function remarkOn({ peaks, warnings }: PeakList): string {
  if (peaks.length === 0) return 'No peaks stand out here';
  const more = peaks.length > MAX_UNDER_PLOT ? 'PEAKFIND show=LIST lists them all, and ' : '';
  return warnings[0] ?? `${counted(peaks.length, 'peak')}: ${more}z clears the labels`;
}

export async function runPeakFind(context: Context, request: Request): Promise<Outcome> {
  const subject = await spectrumOf(context, request.name);
  const { name, spectrum } = subject;
  const widths = request.widths === undefined ? undefined : await spectrumOf(context, request.widths);
  const axis = at(spectrum.axes, 0);
  const box = (request.name?.startsWith('#') ?? true) ? subject.box : undefined;
  const regions: ChannelRange[] =
    request.typed.length > 0
      ? regionsFor({ name, spectrum, box: undefined }, request.typed, Infinity).regions
      : [box ? channelsInView(box, spectrum) : channelsOf(axis)];
  const { peaks, shapeFrom } = await compute<[Spectrum, Spectrum | undefined], ReturnType<typeof searchJob>>(context, {
    module: 'analysis/peaks/job',
    name: 'searchJob',
    work: searchJob,
    input: [spectrum, widths?.spectrum],
    long: true,
  });
  const isOverruled = widths && shapeFrom === 'spectrum';
  const result: PeakList = {
    name,
    regions: asPairs(regions),
    peaks: peaks
      .filter(({ centroid }) => regions.some((region) => contains(region, Math.round(centroid[0]))))
      .map((peak) => ({ ...peak, ...calibratedFields(axis, peak) })),
    widths: widths?.name ?? null,
    shape_from: shapeFrom,
    errors: errorSourceOf(spectrum),
    warnings: [
      ...(isOverruled ? [`The peaks are not shaped like those of ${widths.name}, so their own shape was used`] : []),
      ...errorWarnings(spectrum),
    ],
  };
  const used = { command: 'PEAKFIND', dataset: subject.dataset, regions };
  toJournal(context, peakTitle(result), [...peakTable(result.peaks), ...result.warnings], used);
  const report = { view: 'peaks', result } as const;
  const inBox = request.show ? request.show === 'BOX' : box !== undefined;
  if (!inBox && !subject.box) return report;
  const drawn = present(context, subject, {
    report,
    label: 'PEAKFIND',
    display: displayOf(result.peaks),
    remark: remarkOn(result),
  });
  return inBox ? drawn : report;
}
