// Two detectors on a digitiser, with a Co-60 source between them.
import { at } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import { cobalt } from '../../sort/generator/emitters.js';
import { depositKev, normal } from '../../sort/generator/response.js';
import { polynomial } from '../../spectra/calibration.js';
import type { Spectrum } from '../../spectra/items.js';
import { newSpectrum } from '../../spectra/spectrum.js';
import { Analyser, type SampleFiles } from './analyser.js';
import { blurredKev } from './decays.js';

interface Hit {
  timeNs: number;
  kev: number;
}

const DECAYS = { count: 400_000, meanGapNs: 20_000 };
const JITTER_NS = 8;
const ADC_KEV = 0.4;
const MATRIX = { channels: 1400, kev: 0.98 };
/** From the first detector's hit to the second's. The random window is four times as wide as the prompt one. */
const WINDOWS_NS = { prompt: [-100, 100], random: [1000, 1800] } as const;
/** A CoMPASS file of version 2, whose records have a board, a channel, a time in ps, an energy and flags. */
const COMPASS = { header: 0xcae1, recordBytes: 18 };

function hitsOfBothDetectors(random: Random): Hit[][] {
  const hits: Hit[][] = [[], []];
  const source = cobalt();
  for (let left = DECAYS.count, timeNs = 1e6; left > 0; left--) {
    timeNs -= DECAYS.meanGapNs * Math.log(1 - random.next());
    const rays = source.decay(random);
    const first = Math.floor(random.between(0, 2));
    rays.forEach((rayKev, index) => {
      const kev = depositKev(rayKev, random);
      if (kev > 20)
        at(hits, (first + index) % 2).push({
          timeNs: timeNs + JITTER_NS * normal(random),
          kev: blurredKev(kev, random),
        });
    });
  }
  return hits.map((each) => each.sort((a, b) => a.timeNs - b.timeNs));
}

function compassFile(channel: number, hits: readonly Hit[]): Buffer {
  const file = Buffer.alloc(2 + hits.length * COMPASS.recordBytes);
  file.writeUInt16LE(COMPASS.header);
  hits.forEach(({ timeNs, kev }, index) => {
    const start = 2 + index * COMPASS.recordBytes;
    file.writeUInt16LE(channel, start + 2);
    file.writeBigUInt64LE(BigInt(Math.round(1000 * timeNs)), start + 4);
    file.writeUInt16LE(Math.round(kev / ADC_KEV), start + 12);
  });
  return file;
}

/** The energies of each two hits whose times are that far apart. */
function pairsOf(
  first: readonly Hit[],
  second: readonly Hit[],
  [fromNs, toNs]: readonly [number, number],
): [number, number][] {
  const pairs: [number, number][] = [];
  const timeAt = (index: number): number => second[index]?.timeNs ?? Infinity;
  let start = 0;
  for (const { timeNs, kev } of first) {
    while (timeAt(start) < timeNs + fromNs) start++;
    for (let index = start; timeAt(index) < timeNs + toNs; index++) pairs.push([kev, at(second, index).kev]);
  }
  return pairs;
}

function symmetricMatrix(pairs: readonly [number, number][]): Spectrum {
  const { channels, kev } = MATRIX;
  const counts = new Uint16Array(channels ** 2);
  for (const pair of pairs) {
    const [x = 0, y = 0] = pair.map((each) => Math.round(each / kev));
    for (const index of [y * channels + x, x * channels + y]) counts[index] = (counts[index] ?? 0) + 1;
  }
  const matrix = newSpectrum(counts, [channels, channels], { title: 'SIMULATED Co-60 coincidences' });
  for (const axis of matrix.axes) axis.calibration = polynomial([0, kev]);
  return matrix;
}

export function benchFiles(random: Random): SampleFiles {
  const [first = [], second = []] = hitsOfBothDetectors(random);
  const files: SampleFiles = {
    'run7/RAW/DataR_CH0@simulated.BIN': compassFile(0, first),
    'run7/RAW/DataR_CH1@simulated.BIN': compassFile(1, second),
    'gg.spec2': symmetricMatrix(pairsOf(first, second, WINDOWS_NS.prompt)),
  };
  for (const [name, window] of Object.entries(WINDOWS_NS)) {
    const analyser = new Analyser(4096, ADC_KEV);
    for (const [kev] of pairsOf(first, second, window)) analyser.record(kev);
    files[`${name}.spec1`] = analyser.spectrum(`Co-60, in a ${name} window of ${window[1] - window[0]} ns`);
  }
  return files;
}
