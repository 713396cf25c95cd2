// PEAKFIND on 16k channels, as a whole command: starting, reading, learning the shape, searching and printing.
import { execFileSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/common/random.js';
import { besideBench, EGAM, medianMs, report, scratch } from './harness.js';

const CHANNELS = 16384;
const directory = scratch();
const node = (...args) => execFileSync(process.execPath, args, { cwd: directory });

/** Germanium over 3 MeV, with lines of 100 to 100,000 counts at random places. */
function writeSpectrum(file, lines) {
  const random = new Random(lines);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  const counts = Array.from({ length: CHANNELS }, (_, channel) => {
    const mean = 20 + 400 * Math.exp((-5 * channel) / CHANNELS);
    return Math.max(0, Math.round(mean + Math.sqrt(mean) * normal()));
  });
  for (let line = 0; line < lines; line++) {
    const position = random.between(300, CHANNELS - 300);
    const sigma = Math.sqrt(36 + 0.011 * position) / 2.355;
    for (let events = 10 ** random.between(2, 5); events > 0; events--)
      counts[Math.round(position + sigma * normal())]++;
  }
  writeFileSync(join(directory, file), `$DATA:\n0 ${CHANNELS - 1}\n${counts.join('\n')}\n`);
  return file;
}

const europium = besideBench('../../../shared/spectra/ortec-spe/eu_calib_7cm.Spe');
const cases = [
  ['30 lines', writeSpectrum('few.Spe', 30)],
  ['150 lines', writeSpectrum('many.Spe', 150)],
  ...(existsSync(europium) ? [['measured Eu-152', europium]] : []),
];
const rows = [];
for (const [what, file] of cases) {
  const ours = await medianMs(() => node(EGAM, 'exec', `PEAKFIND "${file}"`));
  const peer = await medianMs(() => node(EGAM, 'exec', `INFO "${file}"`));
  rows.push({ measure: `PEAKFIND, 16k channels, ${what}`, unit: 'ms', ours, peer, target: { under: 1000 } });
}
report('INFO', rows);
