// One shielded germanium detector, with a point source, a standard, a sample and an empty shield to count.
import { attenuation, compositionOf } from '../../analysis/activity/attenuation.js';
import type { Random } from '../../common/random.js';
import { DAY_MS } from '../../common/units.js';
import { nuclideNamed } from '../../nuclides/line-table.js';
import type { Spectrum } from '../../spectra/items.js';
import { type Activities, Analyser, countSource, type SampleFiles } from './analyser.js';
import { COAXIAL, type ModelDetector } from './decays.js';

interface Jar {
  matrix: string;
  density: number;
  /** The time for which the activities are given. */
  reference: string;
  activities: Activities;
}

const THICKNESS_CM = 3.5;
const STANDARD: Jar = {
  matrix: 'resin',
  density: 1.15,
  reference: '2026-02-01T12:00',
  activities: {
    'Am-241': 900,
    'Cd-109': 2500,
    'Co-57': 200,
    'Ce-139': 250,
    'Sn-113': 600,
    'Cs-137': 450,
    'Mn-54': 500,
    'Y-88': 1100,
    'Co-60': 650,
  },
};
const SAMPLE: Jar = {
  matrix: 'soil',
  density: 1.6,
  reference: '2026-03-04T12:00',
  activities: { 'K-40': 200, 'Cs-134': 12, 'Cs-137': 45, 'Ra-226': 25, 'Th-232': 15 },
};
/** What gets through the shield, as the activities in a jar that would give the same peaks. */
const ROOM: Activities = { 'K-40': 15, 'Ra-226': 2, 'Th-232': 1.5 };
const COSMIC_RAYS = { perS: 1, meanKev: 700 };

const absorbing = ({ matrix, density }: Jar): ModelDetector => ({
  ...COAXIAL,
  peak(kev) {
    const depth = attenuation(compositionOf(matrix), kev) * density * THICKNESS_CM;
    return (COAXIAL.peak(kev) * -Math.expm1(-depth)) / depth;
  },
});

function decayed({ activities, reference }: Jar, time: string): Activities {
  const days = (Date.parse(`${time}Z`) - Date.parse(`${reference}Z`)) / DAY_MS;
  const left = (name: string): number => 2 ** (-days / (nuclideNamed(name).halfLifeDays ?? Infinity));
  return Object.fromEntries(Object.entries(activities).map(([name, bq]) => [name, bq * left(name)]));
}

function count(title: string, jar: Jar | undefined, measured: string, liveTimeS: number, random: Random): Spectrum {
  const analyser = new Analyser(8192, 0.3412, 0.8);
  if (jar) countSource(absorbing(jar), decayed(jar, measured), liveTimeS, random, analyser.record);
  countSource(COAXIAL, ROOM, liveTimeS, random, analyser.record);
  for (let left = COSMIC_RAYS.perS * liveTimeS; left > 0; left--)
    analyser.record(-COSMIC_RAYS.meanKev * Math.log(1 - random.next()));
  return analyser.spectrum(title, { calibrated: false, measured, liveTimeS, realTimeS: liveTimeS });
}

function certificate(title: string, { activities, reference }: Jar, errorPercent: number): string {
  const rows = Object.entries(activities).map(([name, bq]) => `${name},${bq},${errorPercent},${reference}\n`);
  return `# SIMULATED ${title}\nnuclide,activity_bq,error_percent,reference_time\n${rows.join('')}`;
}

const described = ({ matrix, density }: Jar): string => `${matrix}, ${density} g/cm3, ${THICKNESS_CM} cm deep`;

function europium(random: Random): Spectrum {
  const [analyser, liveTimeS] = [new Analyser(16_384, 0.18289), 40];
  countSource(COAXIAL, { 'Eu-152': 37_000 }, liveTimeS, random, analyser.record);
  return analyser.spectrum('Eu-152, 37 kBq', { measured: '2026-04-13T09:00', liveTimeS, realTimeS: liveTimeS });
}

function bareSources(activities: Activities, random: Random): Spectrum {
  const [analyser, liveTimeS] = [new Analyser(2048, 0.7), 100];
  countSource(COAXIAL, activities, liveTimeS, random, analyser.record);
  return analyser.spectrum(Object.keys(activities).join(', '), { liveTimeS, realTimeS: liveTimeS });
}

/** Sources of one line each, and a mixture to unfold with them. */
export function unfoldingFiles(random: Random): SampleFiles {
  return {
    'single/ce139.Spe': bareSources({ 'Ce-139': 5000 }, random),
    'single/cs137.Spe': bareSources({ 'Cs-137': 10_000 }, random),
    'single/zn65.Spe': bareSources({ 'Zn-65': 20_000 }, random),
    'mixed.Spe': bareSources({ 'Cs-137': 3000, 'Mn-54': 6000 }, random),
  };
}

export function laboratoryFiles(random: Random): SampleFiles {
  return {
    'eu152.Spe': europium(random),
    'standard.Spe': count(`standard: ${described(STANDARD)}`, STANDARD, '2026-04-14T09:00', 600, random),
    'mix.csv': certificate(`certificate of the standard: ${described(STANDARD)}`, STANDARD, 1.5),
    'sample.Spe': count(`sample: ${described(SAMPLE)}`, SAMPLE, '2026-04-15T09:00', 10_000, random),
    'truth.csv': certificate('sample: the activities that it was made with', SAMPLE, 0),
    'background.Spe': count('background: the empty shield', undefined, '2026-04-16T09:00', 50_000, random),
  };
}
