import { calibratedPeak } from '../../../analysis/fitting/calibrated.js';
import { energyScaleOf, inEnergy, type Peak } from '../../../analysis/identification/energy-peaks.js';
import { type EnergyPeak, type Escape, findEscapes } from '../../../analysis/identification/escapes.js';
import type { Identification, Identity } from '../../../analysis/identification/identify.js';
import { type EscapeRow, type IdentifiedPeak, namedCandidate } from '../../../analysis/results/identification.js';
import { at } from '../../../common/collections.js';
import { quotient } from '../../../common/measured.js';
import { counted } from '../../../common/words.js';
import type { LineTable } from '../../../nuclides/lines.js';
import { inKev } from '../../../spectra/calibration.js';
import type { Spectrum } from '../../../spectra/items.js';
import { contains } from '../../../spectra/spectrum.js';
import { single } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { keyword, option, optional } from '../../../syntax/params.js';
import { range, type Stretch } from '../../../syntax/places.js';
import { energyIn } from '../../../syntax/quantities.js';
import type { Box } from '../../../workspace/boxes/box.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { blockShown, channelsTyped } from '../../../workspace/boxes/channel-blocks.js';
import { NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { spectrumOf, type Subject } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { itemName } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { report } from './report.js';
import { lines, lineTable, onASpectrum, peaksIn } from './searching.js';

const SHORT_LABELS: Readonly<Record<string, string>> = {
  'single escape': 'SE',
  'double escape': 'DE',
  annihilation: 'e+e-',
  'X-ray': 'X',
  'X-ray escape': 'XE',
  backscatter: 'BS',
  'Compton edge': 'CE',
  neutrons: 'n',
};
const SURVEYED = { name: optional(itemName('name', ['spectrum1d'])), range: option(range) };

interface Survey extends Subject {
  spectrum: Spectrum;
  peaks: (Peak & EnergyPeak)[];
  isWanted: (peak: Pick<Peak, 'centroid'>) => boolean;
  escapeRow: (escape: Escape) => EscapeRow;
}

/** Every peak is evidence, and only those in the range, or in view, are reported. */
async function survey(context: Context, name: string | undefined, typed: Stretch | undefined): Promise<Survey> {
  const subject = await spectrumOf(context, name);
  const calibration = energyScaleOf(subject.spectrum, subject.name);
  const within = typed
    ? channelsTyped(subject, typed)
    : name === undefined && subject.box
      ? blockShown(subject.box)[0]
      : undefined;
  const found = await peaksIn(context, subject.spectrum);
  const peaks = found.map((peak) => ({ ...peak, ...inEnergy(calibration, peak) }));
  return {
    ...subject,
    peaks,
    isWanted: ({ centroid }) => !within || contains(within, Math.round(centroid[0])),
    escapeRow: ({ kind, parent }) => ({ kind, parent: at(peaks, parent).energyKev }),
  };
}

function label(context: Context, box: Box, what: string, peaks: Box['fit']['peaks'], remark: string): Outcome {
  return changeAll(context, what, () => {
    box.fit = { ...NO_FIT, peaks };
    return remark;
  });
}

async function identificationOf(
  context: Context,
  { spectrum, peaks }: Survey,
  table: LineTable,
  toleranceKev: number | undefined,
): Promise<Identification> {
  const { identifyJob: work, usersPartOf } = await import('../../../analysis/identification/job.js');
  context.progress('Identifying the nuclides');
  return compute<Parameters<typeof work>, Identification>(context, {
    module: 'analysis/identification/job',
    name: 'identifyJob',
    work,
    input: [spectrum, peaks, usersPartOf(table), toleranceKev],
    long: true,
  });
}

function rowOf(
  { spectrum, peaks, escapeRow }: Survey,
  { cause, escape, candidates }: Identity,
  index: number,
): IdentifiedPeak {
  const peak = at(peaks, index);
  return {
    ...{ centroid: peak.centroid, energy: peak.energyKev, area: peak.area },
    corrected_area: calibratedPeak(at(spectrum.axes, 0), peak).correctedArea,
    label: cause && (cause.kind === 'gamma ray' ? cause.source : cause.kind),
    cause: cause && { kind: cause.kind, source: cause.source, from: cause.fromKev },
    escape: escape && escapeRow(escape),
    candidates: candidates.map(({ nuclide, line, verdict, seenKev, missingKev }) => ({
      ...{ nuclide, energy: line.energyKev[0], verdict },
      ...{ seen: seenKev, missing: missingKev },
    })),
    doubtful: peak.doubtful ?? false,
  };
}

function markOf(peak: IdentifiedPeak): string {
  const [name, verdict] = [peak.label ?? '', namedCandidate(peak)?.verdict ?? 'confirmed'];
  if (name === 'fluorescence') return `${peak.cause?.source ?? ''} X`;
  return (SHORT_LABELS[name] ?? name) + (verdict === 'confirmed' ? '' : '?');
}

function onACalibrated(context: Context): boolean {
  const item = context.workspace.boxes.current?.current.item;
  return onASpectrum(context) && item?.type === 'spectrum' && inKev(at(item.axes, 0).calibration) !== null;
}

export const identify = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'IDENTIFY',
  summary: 'Name the peaks from a table of gamma-ray lines',
  views: ['identified'],
  keys: [{ key: '"', args: 'show=BOX', hint: '" identify', when: onACalibrated }],
  alsoShows: true,
  forEachSpectrum: true,
  params: {
    ...SURVEYED,
    tolerance: option(single('keV', energyIn)),
    lines,
    show: option(keyword('TABLE', 'BOX')),
  },
  async run({ name, range: typed, tolerance, lines: file, show }, context) {
    const table = lineTable(context, file);
    const surveyed = await survey(context, name, typed);
    const { box, isWanted } = surveyed;
    const { identities, shielded, disequilibria, misplaced } = await identificationOf(
      context,
      surveyed,
      table,
      tolerance,
    );
    const { confirmedNuclides } = await import('../../../analysis/identification/identify.js');
    const nuclides = confirmedNuclides(identities.filter((_, index) => isWanted(at(surveyed.peaks, index))));
    const peaks = identities.map((identity, index) => rowOf(surveyed, identity, index)).filter(isWanted);
    const greatestFirst = peaks.filter((peak) => peak.label !== null).sort((a, b) => b.area[0] - a.area[0]);
    const named = greatestFirst.flatMap((peak) => (peak.doubtful ? [] : (namedCandidate(peak)?.nuclide ?? [])));
    const outcome = report(context, 'identified', {
      ...{
        name: surveyed.name,
        nuclides,
        possible: [...new Set(named)].filter((each) => !nuclides.includes(each)),
        peaks,
      },
      unexplained: peaks
        .filter((peak) => peak.label === null && !peak.doubtful)
        .map(({ centroid, energy, area }) => ({ centroid, energy, area })),
      shielded: shielded.filter(({ nuclide }) => nuclides.includes(nuclide)),
      disequilibria: disequilibria.map(({ isSeen, ...pair }) => ({ ...pair, seen: isSeen })),
      misplaced: misplaced && { energy: misplaced.kev, by: misplaced.byKev },
    });
    if (!box) return outcome;
    const marks = greatestFirst.map((peak) => ({ at: peak.centroid[0], label: markOf(peak) }));
    const remark = `${marks.length} of ${counted(peaks.length, 'peak')} named${nuclides.length > 0 ? `: ${nuclides.join(', ')}` : ''}`;
    const inBox = label(context, box, 'IDENTIFY', marks, remark);
    return show === 'BOX' && context.workspace.hasScreen ? { ...inBox, drawnInBox: outcome } : outcome;
  },
});

export const escapes = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'ESCAPES',
  summary: 'Find the peaks that lie 511 or 1022 keV below another',
  alsoShows: true,
  forEachSpectrum: true,
  params: SURVEYED,
  async run({ name, range: typed }, context) {
    const { box, peaks, isWanted, escapeRow, ...subject } = await survey(context, name, typed);
    const rows = findEscapes(peaks).map((escape) => {
      const { centroid, energyKev: energy, area } = at(peaks, escape.peak);
      return { centroid, energy, area, ...escapeRow(escape), ratio: quotient(area, at(peaks, escape.parent).area) };
    });
    const found = rows.filter(isWanted);
    const marks = found.map(({ centroid, kind, parent }) => ({
      at: centroid[0],
      label: `${SHORT_LABELS[`${kind} escape`] ?? ''} ${parent[0].toFixed(0)}`,
    }));
    if (box && marks.length > 0) label(context, box, 'ESCAPES', marks, '');
    return report(context, 'escapes', { name: subject.name, escapes: found });
  },
});
