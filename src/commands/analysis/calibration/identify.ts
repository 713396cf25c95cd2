import { calibratedPeak } from '../../../analysis/fitting/calibrated.js';
import { energyScaleOf, inEnergy, type Peak } from '../../../analysis/identification/energy-peaks.js';
import { type EnergyPeak, type Escape, findEscapes } from '../../../analysis/identification/escapes.js';
import { identify as identifyPeaks, type Identity } from '../../../analysis/identification/identify.js';
import type { EscapeRow, IdentifiedPeak } from '../../../analysis/results/identification.js';
import { at } from '../../../common/collections.js';
import { quotient } from '../../../common/measured.js';
import { counted } from '../../../common/words.js';
import { inKev } from '../../../spectra/calibration.js';
import type { Spectrum } from '../../../spectra/items.js';
import { contains } from '../../../spectra/spectrum.js';
import { single, sizeIn } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { keyword, option, optional } from '../../../syntax/params.js';
import { range, type Stretch } from '../../../syntax/places.js';
import type { Box } from '../../../workspace/boxes/box.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { blockShown, channelsTyped } from '../../../workspace/boxes/channel-blocks.js';
import { NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { spectrumOf, type Subject } from '../../../workspace/boxes/subject.js';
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

/** A nuclide with other lines to vouch for it comes before an escape, and that before a mere coincidence in energy. */
function labelOf({ candidates: [best], escape, annihilation }: Identity): string | null {
  if (annihilation && (best?.verdict !== 'confirmed' || Math.abs(best.line.energyKev[0] - 511) < 0.01))
    return 'annihilation';
  if (best?.verdict === 'confirmed') return best.nuclide;
  if (escape) return `${escape.kind} escape`;
  return best?.verdict === 'possible' ? best.nuclide : null;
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
  params: {
    ...SURVEYED,
    tolerance: option(single('keV', (typed) => sizeIn(typed.replace(/keV$/i, '')))),
    lines,
    show: option(keyword('TABLE', 'BOX')),
  },
  async run({ name, range: typed, tolerance, lines: file, show }, context) {
    const table = lineTable(context, file);
    const { spectrum, box, peaks: all, isWanted, escapeRow, ...subject } = await survey(context, name, typed);
    const rows = identifyPeaks(spectrum, all, table, tolerance).map((identity, index): IdentifiedPeak => {
      const peak = at(all, index);
      return {
        ...{ centroid: peak.centroid, energy: peak.energyKev, area: peak.area },
        corrected_area: calibratedPeak(at(spectrum.axes, 0), peak).correctedArea,
        label: labelOf(identity),
        escape: identity.escape && escapeRow(identity.escape),
        candidates: identity.candidates.map(({ nuclide, line, verdict, seenKev, missingKev }) => ({
          ...{ nuclide, energy: line.energyKev[0], verdict },
          ...{ seen: seenKev, missing: missingKev },
        })),
      };
    });
    const peaks = rows.filter(isWanted);
    const isSure = ({ label: named, candidates: [best] }: IdentifiedPeak): boolean =>
      best?.nuclide !== named || best.verdict === 'confirmed';
    const greatestFirst = peaks.filter((peak) => peak.label !== null).sort((a, b) => b.area[0] - a.area[0]);
    const confirmed = greatestFirst.filter((peak) => peak.label === peak.candidates[0]?.nuclide && isSure(peak));
    const nuclides = [...new Set(confirmed.map((peak) => peak.label ?? ''))];
    const outcome = report(context, 'identified', { name: subject.name, nuclides, peaks });
    if (!box) return outcome;
    const marks = greatestFirst.map((peak) => ({
      at: peak.centroid[0],
      label: (SHORT_LABELS[peak.label ?? ''] ?? peak.label ?? '') + (isSure(peak) ? '' : '?'),
    }));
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
