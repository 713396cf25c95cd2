// One made file of each kind, with the hits that it holds.
import { linesOf, madeHits } from './reading.js';
import { compassFile, gebFile, ldfFile, type MadeHit, ortecFile, pixieFile } from './writers.js';

export interface Sample {
  name: string;
  format: string;
  bytes: Buffer;
  lines: string[];
  /** The file of the first so many hits is as long as the place where the next starts. An .ldf file has no such places. */
  lengthOf?: (hits: number) => number;
  /** How many hits one small damage may cost besides those that it touches. */
  leeway: number;
}

/** Spills of so many hits, in the order in which an .ldf file holds them. */
export function spillsOf(hits: MadeHit[], size: number) {
  return Array.from({ length: Math.ceil(hits.length / size) }, (_, spill) =>
    hits.slice(spill * size, (spill + 1) * size).sort((a, b) => a.board! - b.board!),
  );
}

export function samples(count: number, seed = 1): Sample[] {
  const sample = (
    name: string,
    format: string,
    hits: MadeHit[],
    write: (hits: MadeHit[]) => Buffer,
    ps = 1,
    leeway = 2,
  ) => ({
    ...{ name, format, bytes: write(hits), lines: linesOf(hits, ps), leeway },
    lengthOf: (first: number) => write(hits.slice(0, first)).length,
  });
  const traced = (hits: MadeHit[]) => hits.map((hit, index) => ({ ...hit, samples: 20 + 10 * (index % 3) }));
  const caen = madeHits(count, { seed, start: 2n ** 53n }).map((hit, index) => ({
    ...hit,
    flags: index % 7 === 3 ? 0xc000 : 0x4000,
  }));
  const flagless = madeHits(count, { seed, boards: [0], channels: 1 }).map((hit) => ({ ...hit, flags: 0 }));
  const xia = madeHits(count, { seed, boards: [2, 3, 21], channels: 16, meanStep: 3000, start: 2n ** 40n });
  const crystals = madeHits(count, { seed, boards: [0], channels: 48, meanStep: 3000, start: 2n ** 40n });
  const single = (meanStep: number) => madeHits(count, { seed, boards: [0], channels: 1, meanStep, energies: 1023 });
  const spills = spillsOf(traced(xia), 150);
  return [
    sample('CoMPASS', 'CoMPASS 2', caen, (hits) => compassFile(hits)),
    sample('CoMPASS on channel 0 with no flags', 'CoMPASS 2', flagless, (hits) => compassFile(hits, { bits: 1 })),
    sample('CoMPASS with waveforms', 'CoMPASS 2', traced(caen), (hits) => compassFile(hits, { bits: 15 })),
    sample('CoMPASS with no header', 'CoMPASS 2', caen, (hits) => compassFile(hits, { header: false })),
    sample('CoMPASS 1', 'CoMPASS 1', caen, (hits) => compassFile(hits, { version: 1 })),
    sample('Pixie', 'Pixie-16', xia, (hits) => pixieFile(hits), 10_000),
    sample('Pixie with traces', 'Pixie-16', traced(xia), (hits) => pixieFile(hits, { headerWords: 10 }), 10_000),
    sample('GEB', 'GRETINA GEB', crystals, gebFile),
    sample('ORTEC 1', 'ORTEC digiBASE list', single(200_000), (hits) => ortecFile(hits, { style: 1 }), 1, 40),
    sample('ORTEC 2', 'ORTEC PRO list', single(10_000), (hits) => ortecFile(hits), 1, 40),
    sample('ORTEC 4', 'ORTEC digiBASE-E list', single(25_000), (hits) => ortecFile(hits, { style: 4 }), 1, 40),
    { name: 'LDF', format: 'Pixie-16 LDF', bytes: ldfFile(spills), lines: linesOf(spills.flat(), 10_000), leeway: 3 },
  ];
}
