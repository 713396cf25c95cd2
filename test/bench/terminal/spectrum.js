import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../harness.js';

const CHANNELS = 4096;
const PEAKS = { 244: 9000, 689: 5200, 1558: 1500, 1928: 1300, 2224: 1100, 2816: 1400 };

/** An Ortec file of peaks on a falling background, with scatter that is the same on every run. */
export function spectrumFile() {
  let seed = 1;
  const scatter = () => (seed = (seed * 16807) % 2147483647) / 2147483647 - 0.5;
  const counts = Array.from({ length: CHANNELS }, (_, channel) => {
    const mean = Object.entries(PEAKS).reduce(
      (sum, [centre, height]) => sum + height * Math.exp(-(((channel - centre) / 3) ** 2) / 2),
      20 + 1500 * Math.exp(-channel / 900),
    );
    return Math.round(mean + scatter() * Math.sqrt(12 * mean));
  });
  const file = join(scratch(), 'source.Spe');
  writeFileSync(file, ['$SPEC_ID:', 'source', '$DATA:', `0 ${CHANNELS - 1}`, ...counts, ''].join('\r\n'));
  return file;
}
