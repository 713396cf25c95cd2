// From a sample's spectrum and an efficiency to the activity of each nuclide. docs/activity.md gives the method.
import { at, sumOf } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import type { Progress } from '../../common/task.js';
import { nuclideNamed } from '../../nuclides/line-table.js';
import type { LineTable, Nuclide } from '../../nuclides/lines.js';
import { withAxis } from '../../spectra/edits.js';
import { curveOf, rangeOf } from '../../spectra/efficiency.js';
import type { Efficiency, Material } from '../../spectra/items.js';
import { confirmedNuclides, explainSpectrum } from '../identification/identify.js';
import { tableWith } from '../identification/job.js';
import type { NuclideActivity } from '../results/activity.js';
import { activityRow } from './activity-rows.js';
import { assumptionsOf } from './assumptions.js';
import type { Emitter } from './emissions.js';
import { alone, hasGoodLine, supportOf, withProgeny } from './emitters.js';
import { xRayEfficiencies } from './expected-counts.js';
import { MeasuredSpectrum } from './line-areas.js';
import { deadTimeOf, liveTimeOf, type Measurement, type NamedSpectrum, netAreas } from './measurement.js';
import { NO_SUMMING, USUAL_SUMMING } from './response.js';
import { fitSample, type NuclideFit } from './sample-fit.js';
import { selfAbsorption } from './self-absorption.js';
import { warningsOf } from './warnings.js';
import type { Setting } from './yields.js';

export interface ActivityRequest extends Measurement {
  /** The item that has the efficiency. */
  standard: NamedSpectrum;
  /** Undefined asks for those that are confirmed. */
  nuclides: string[] | undefined;
  /** The nuclides that users' tables name, with all their lines. */
  usersNuclides: LineTable;
  /** From the time that the activities are wanted for to the start of the count. */
  ageMs: number;
  summing: boolean | undefined;
  material: Material | 'SAME';
}

export interface Activities {
  nuclides: NuclideActivity[];
  isSummed: boolean;
  assumptions: string[];
  warnings: string[];
}

/** A relative curve is 1 at its best, and no detector is so good. */
const MAX_EFFICIENCY = 0.9;
/** The part of the dead time by which a live-time clock may miss the losses to pile-up. */
const PILE_UP_ERROR = 0.1;
/** Their lines at 186 keV always come together in nature, and no detector parts them. */
const RADIUM_AND_URANIUM = ['Ra-226', 'U-235'];

function absoluteEfficiencyOf({ name, spectrum }: NamedSpectrum): Efficiency {
  const { efficiency } = at(spectrum.axes, 0);
  if (!efficiency)
    throw new UserError(
      `${name} has no efficiency: give efficiency= the name of an item that has one, or fit one with EFFICIENCY. A foreign file cannot store an efficiency`,
    );
  if (efficiency.against !== 'energy')
    throw new UserError(`The efficiency of ${name} is against channels, and an activity needs one against energy`);
  const [low = 100, high = 1000] = rangeOf(efficiency) ?? [];
  const curve = curveOf(efficiency);
  const greatest = Math.max(...Array.from({ length: 21 }, (_, step) => curve(low * (high / low) ** (step / 20)) || 0));
  if (greatest <= (efficiency.standard?.isCertified ? 1 : MAX_EFFICIENCY)) return efficiency;
  throw new UserError(
    `The efficiency of ${name} reaches ${Number(greatest.toPrecision(3))}, so it is relative or in percent. An activity needs an absolute efficiency, which EFFICIENCY fits if you give it certificate=`,
  );
}

function settingFor(request: ActivityRequest, efficiency: Efficiency): Setting {
  const { standard } = efficiency;
  const { correction: absorption, alternatives: absorptions } = selfAbsorption(request.material, standard);
  const usual = {
    parameters: USUAL_SUMMING.means,
    shifts: USUAL_SUMMING.spreads.map((spread, index, all) => all.map((_, each) => (each === index ? spread / 2 : 0))),
  };
  const known = standard?.summing ?? usual;
  const isSummed = request.summing ?? Boolean(standard?.summing);
  return {
    conditions: {
      efficiency,
      absorption,
      summing: isSummed ? known.parameters : NO_SUMMING,
      lowPoints: standard?.xRays ?? [],
    },
    summingShifts: isSummed ? known.shifts : [],
    likelySumming: isSummed ? null : known.parameters,
    absorptions,
    deadTimeError: PILE_UP_ERROR * Math.abs((deadTimeOf(request.spectrum) ?? 0) - (standard?.deadTime ?? 0)),
    liveTimeS: liveTimeOf(request),
  };
}

/** Those that were asked for come first. The others are fitted only because they may share lines with them. */
function emittersFor(
  wanted: readonly Nuclide[],
  others: readonly Nuclide[],
  table: LineTable,
  isRadonLost: boolean,
): Emitter[] {
  const takesProgeny = (nuclide: Nuclide): boolean =>
    !hasGoodLine(nuclide) || (nuclide.name === 'Ra-226' && !isRadonLost);
  const emitters = wanted.map((nuclide) =>
    takesProgeny(nuclide) ? withProgeny(nuclide, table, wanted) : alone(nuclide),
  );
  const all = [...wanted, ...others];
  const pair = all.some(({ name }) => RADIUM_AND_URANIUM.includes(name))
    ? RADIUM_AND_URANIUM.map((name) => nuclideNamed(name, table))
    : [];
  const isHeld = ({ name }: Nuclide): boolean =>
    emitters.some(({ members }) => members.some((member) => member.name === name));
  return [...emitters, ...[...new Set([...others, ...pair])].filter((nuclide) => !isHeld(nuclide)).map(alone)];
}

/** Whether Ra-226 by its own line disagrees with Ra-226 by those of its progeny. */
function showsRadonLoss(own: NuclideFit | undefined, withProgeny: NuclideFit | undefined): boolean {
  if (!own || !withProgeny) return false;
  const error = Math.hypot(Math.sqrt(sumOf(Object.values(own.variances))), 0.05 * withProgeny.activity);
  return Math.abs(own.activity - withProgeny.activity) > 3 * error;
}

export function activitiesOf(request: ActivityRequest, progress: Progress): Activities {
  const { spectrum, standard } = request;
  const [table, efficiency] = [tableWith(request.usersNuclides), absoluteEfficiencyOf(standard)];
  const named = request.nuclides?.map((name) => nuclideNamed(name, table));
  const first = settingFor(request, efficiency);
  const { measured, areasAt, hasResolution } = netAreas(
    request,
    efficiency.standard?.isCertified ? 'core' : 'whole',
    progress,
    () =>
      standard.spectrum.counts === spectrum.counts
        ? undefined
        : orUndefined(() => new MeasuredSpectrum(standard.spectrum, standard.name).resolution),
  );
  progress('Identifying the nuclides');
  const { identities, misplaced } = explainSpectrum(withAxis(spectrum, 0, { efficiency }), measured.peaks, table);
  if (misplaced) {
    const miss = `${Math.abs(misplaced.byKev).toFixed(1)} keV at ${misplaced.kev.toFixed(0)} keV`;
    throw new UserError(
      `The calibration of ${request.name} is out by ${miss}, so lines would be missed: CALIBRATE it first`,
    );
  }
  const names = confirmedNuclides(identities);
  const confirmed = names.map((name) => nuclideNamed(name, table));
  const wanted = named ?? confirmed;

  progress('Fitting the activities');
  let emitters = emittersFor(wanted, confirmed, table, false);
  let fits = fitSample(emitters, areasAt, first, names);
  const usesRadon = emitters.some(({ name, members }) => name === 'Ra-226' && members.length > 2);
  const apart = emittersFor(wanted, confirmed, table, true);
  const fitsApart = usesRadon ? fitSample(apart, areasAt, first, names) : fits;
  const isRadonLost = showsRadonLoss(fitsApart.get('Ra-226'), fits.get('Ra-226'));
  if (isRadonLost) [emitters, fits] = [apart, fitsApart];
  // The sample's own X-ray peaks show how many of its X-rays reach the crystal.
  const decaying = emitters.map((emitter) => ({
    emitter,
    decays: Math.max(0, fits.get(emitter.name)?.activity ?? 0) * first.liveTimeS,
  }));
  const lowPoints = first.likelySumming ? [] : xRayEfficiencies(measured, decaying, first.conditions);
  const setting = lowPoints.length > 0 ? { ...first, conditions: { ...first.conditions, lowPoints } } : first;
  if (setting !== first) fits = fitSample(emitters, areasAt, setting, names);

  const present = [...new Set([...wanted, ...confirmed])].filter(({ name }) => {
    const fit = fits.get(name);
    return fit !== undefined && fit.activity > 2 * fit.threshold;
  });
  const rows = wanted.map((nuclide, index) =>
    activityRow({
      emitter: at(emitters, index),
      support: supportOf(nuclide, present, table),
      fit: fits.get(nuclide.name),
      setting,
      request,
    }),
  );
  const facts = { request, efficiency, setting, rows, emitters, hasResolution, isRadonLost, present, confirmed: names };
  const unexplained = measured.peaks.filter(({ doubtful }, index) => !doubtful && at(identities, index).cause === null);
  return {
    nuclides: rows,
    isSummed: setting.likelySumming === null,
    assumptions: assumptionsOf(facts),
    warnings: warningsOf(facts, unexplained),
  };
}
