// The sentences that say what an activity rests on.
import { groupBy } from '../../common/collections.js';
import { listed } from '../../common/words.js';
import { halfLifeText, type Nuclide } from '../../nuclides/lines.js';
import type { Efficiency, Material } from '../../spectra/items.js';
import type { NuclideActivity } from '../results/activity.js';
import type { Emitter } from './emissions.js';
import { deadTimeOf, type Measurement, type NamedSpectrum } from './measurement.js';
import { selfAbsorption } from './self-absorption.js';
import type { Setting } from './yields.js';

export interface Facts {
  request: Measurement & {
    standard: NamedSpectrum;
    summing: boolean | undefined;
    material: Material | 'SAME';
    ageMs: number;
  };
  efficiency: Efficiency;
  setting: Setting;
  rows: readonly NuclideActivity[];
  /** Those of the rows, and then those that were fitted beside them. */
  emitters: readonly Emitter[];
  present: readonly Nuclide[];
  /** By IDENTIFY. */
  confirmed: readonly string[];
  hasResolution: boolean;
  isRadonLost: boolean;
}

export const when = (holds: unknown, sentence: string): string[] => (holds ? [sentence] : []);
const percent = (part: number): string => `${Number((100 * part).toPrecision(2))}%`;
export const all = (names: readonly string[]): string => listed(names, 'and');

function summingSentence({ request, efficiency, setting }: Facts): string {
  const isKnown = Boolean(efficiency.standard?.summing);
  if (setting.likelySumming) {
    const cause = request.summing === false ? 'summing=OFF was given' : 'the total efficiency is not known';
    return `True-coincidence summing was not corrected, as ${cause}. Its likely size is in the uncertainty.`;
  }
  const source = isKnown
    ? "the standard's total efficiency"
    : 'the total efficiency of a usual germanium detector, as none was measured';
  const xRays = setting.conditions.lowPoints.length > 0 ? 'measured from X-ray peaks' : 'extrapolated';
  return `True-coincidence summing was corrected from the decay schemes, with ${source}. The efficiency for K X-rays was ${xRays}. Angular correlations were left out.`;
}

function decaySentences({ rows, emitters, isRadonLost }: Facts): string[] {
  const supported = groupBy(
    rows.filter(({ nuclide, decays_with: support }) => support !== nuclide),
    ({ decays_with: support }) => support,
  );
  return [
    'Decay was allowed for up to and during the count.',
    ...[...supported].map(([support, own]) => {
      const days = own[0]?.half_life_days;
      const names = all(own.map(({ nuclide }) => nuclide));
      return `${names} ${own.length > 1 ? 'are' : 'is'} taken to be fed by ${support}, and to follow its half-life${days ? ` of ${halfLifeText(days)}` : ''}.`;
    }),
    ...emitters.slice(0, rows.length).flatMap(({ name, lines }) => {
      const progeny = new Set(
        lines
          .filter(({ emitter, intensity, isXRay }) => emitter !== name && !isXRay && intensity[0] > 0.005)
          .map(({ emitter }) => emitter),
      );
      return when(
        progeny.size > 0,
        `${name} was measured by the lines of ${all([...progeny])}, which are taken to be in equilibrium with it.`,
      );
    }),
    ...when(isRadonLost, 'Ra-226 was measured by its own line alone, as its progeny are not in equilibrium with it.'),
  ];
}

export function assumptionsOf(facts: Facts): string[] {
  const { request, efficiency, setting, rows, emitters, hasResolution } = facts;
  const { standard, background, spectrum } = request;
  const [others, dead] = [emitters.slice(rows.length).map(({ name }) => name), deadTimeOf(spectrum)];
  return [
    `The sample has the shape and the place for which the efficiency of ${standard.name} was measured.`,
    ...(efficiency.standard?.assumptions ?? []),
    ...selfAbsorption(request.material, efficiency.standard).assumptions,
    summingSentence(facts),
    background
      ? `The peaks of the background, ${background.name}, were subtracted in proportion to the live times. The background is taken to be steady.`
      : 'No background was subtracted.',
    ...decaySentences(facts),
    dead === null
      ? 'The real time is not known, and is taken to be the live time.'
      : `The live time is taken to allow for pile-up, to within ${percent(setting.deadTimeError)}. The dead time was ${percent(dead)}.`,
    ...when(
      others.length > 0,
      `${all(others)} ${others.length > 1 ? 'were' : 'was'} also fitted, in case of shared lines.`,
    ),
    ...when(!hasResolution, 'No peak shows the resolution, so that of a usual germanium detector was taken.'),
    'Uncertainties are one standard deviation. The limits follow ISO 11929, with 5% for a false detection and 5% for a miss.',
    "Decay data are from ENSDF, NUBASE2020 and the IAEA's standards, except where a user's line table replaces them.",
  ];
}
