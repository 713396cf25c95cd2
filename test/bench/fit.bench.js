// A doublet on a sloping background, against scipy. Our time includes finding the starting values, which scipy is given.
import { execFileSync } from 'node:child_process';
import { Random } from '../../dist/src/common/random.js';
import { fitPeaks } from '../../dist/src/analysis/fitting/fit-peaks.js';
import { newSpectrum } from '../../dist/src/spectra/spectrum.js';
import { besideBench, medianMs, peerInstalled, report, SCALE } from './harness.js';

const PYTHON = '/usr/bin/python3';
const FITS = 2000 / SCALE;

const random = new Random(1);
const counts = Array.from({ length: 90 * SCALE + 1 }, (_, channel) => {
  const x = channel / SCALE;
  const bell = (position) => 2 ** (-4 * ((x - position) / 10.5) ** 2);
  const mean = 70 - 0.3 * (x - 45) + 2500 * bell(36.4) + 410 * bell(57.8);
  return Math.round(mean + Math.sqrt(3 * mean) * random.between(-1, 1));
});
const spectrum = newSpectrum(Float64Array.from(counts));
const fit = () => fitPeaks(spectrum, { regions: [{ first: 0, last: 90 * SCALE }], peaks: [37 * SCALE, 58 * SCALE] });
const ours = ((await medianMs(() => Array.from({ length: FITS }, () => fit().chi2), 7)) * 1000) / FITS;

const input = JSON.stringify({ counts, start: [70, 0, 10 * SCALE, 37 * SCALE, 2400, 58 * SCALE, 400] });
const peers = peerInstalled('python3-scipy', PYTHON, ['-c', 'import scipy.optimize'])
  ? JSON.parse(execFileSync(PYTHON, [besideBench('fit-peer.py')], { input }))
  : [];
const [area, error] = fit().peaks[1].area;
if (peers.some((peer) => Math.abs(peer.area - area) > 0.01 * error)) throw new Error('The two fits disagree');

const target = { ratioAtMost: 0.25 };
report('scipy', [
  { measure: `doublet in ${counts.length} channels, scipy as it comes`, unit: 'us', ours, peer: peers[0]?.us, target },
  { measure: 'doublet, scipy with derivatives', unit: 'us', ours, peer: peers[1]?.us, target },
  { measure: "doublet, scipy's unbounded MINPACK with derivatives", unit: 'us', ours, peer: peers[2]?.us },
]);
