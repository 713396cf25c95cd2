// Four detectors round a target, in two runs. The second has the beam on, and gains that have drifted.
import type { Random } from '../../common/random.js';
import { detectorComment } from '../../sort/provenance.js';
import { Analyser, countSource, type SampleFiles } from './analyser.js';
import { blurredKev, COAXIAL } from './decays.js';

const DETECTORS = [
  { thetaDeg: 55, gainKev: 0.252, offsetKev: -0.6, drift: 1.002 },
  { thetaDeg: 80, gainKev: 0.244, offsetKev: 1.1, drift: 0.999 },
  { thetaDeg: 110, gainKev: 0.259, offsetKev: 0.3, drift: 1.001 },
  { thetaDeg: 145, gainKev: 0.247, offsetKev: -1.4, drift: 0.997 },
];
const CHANNELS = 8192;
const SOURCES = { 'Eu-152': 2500, 'Co-60': 1000 };
const TIMES = { liveTimeS: 100, realTimeS: 100 };
const IN_BEAM = { kev: 846.76, beta: 0.03, counts: 3000 };

function shiftedKev(thetaDeg: number): number {
  const { kev, beta } = IN_BEAM;
  return (kev * Math.sqrt(1 - beta ** 2)) / (1 - beta * Math.cos((thetaDeg * Math.PI) / 180));
}

export function smallArrayFiles(random: Random): SampleFiles {
  const files: SampleFiles = {};
  const sum = new Analyser(CHANNELS, 0.25);
  const rows = DETECTORS.map(({ thetaDeg, gainKev, offsetKev, drift }, index) => {
    const number = index + 1;
    const [before, after] = [
      new Analyser(CHANNELS, gainKev, offsetKev),
      new Analyser(CHANNELS, gainKev / drift, offsetKev),
    ];
    countSource(COAXIAL, SOURCES, TIMES.liveTimeS, random, (kev) => {
      before.record(kev);
      sum.record(kev);
    });
    countSource(COAXIAL, SOURCES, TIMES.liveTimeS, random, after.record);
    for (let left = IN_BEAM.counts; left > 0; left--) after.record(blurredKev(shiftedKev(thetaDeg), random));
    const facts = { ...TIMES, comments: [detectorComment(number)] };
    files[`run7/ge${number}.spec1`] = before.spectrum(`Eu-152 and Co-60 in detector ${number}`, facts);
    files[`run8/ge${number}.spec1`] = after.spectrum(`sources and beam in detector ${number}`, {
      ...facts,
      calibrated: false,
    });
    return `${number}\t${thetaDeg}\t0\n`;
  });
  return {
    ...files,
    'run7/sum.spec1': sum.spectrum('Eu-152 and Co-60 in all four detectors', TIMES),
    'detectors.tsv': `# SIMULATED array of four detectors\ndetector\ttheta\tphi\n${rows.join('')}`,
  };
}
