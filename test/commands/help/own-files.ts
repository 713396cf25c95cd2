// The files that the manual's examples name as the reader's own, since no command makes them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeGeneratedRun } from '../../../src/sort/generator/run-file.js';
import { block, event } from '../../spy/blocks.js';
import { folded, responseMatrix } from '../../support/detector-response.js';

const table = (count, row) => Array.from({ length: count }, (_, index) => `${row(index).join(' ')}\n`).join('');
const run = block([...event(1, 4693, 2, 5330), ...event(1, 487)]);
/** One TDR item: a value of 5 from ident 1, at tick 100. */
const tdrRun = block([0xc001, 5, 0, 100]);
/** Idents 1 and 2 in coincidence, the second 30 ticks late. */
const pairsRun = block(
  Array.from({ length: 40 }, (_, pair) => 37 * pair ** 2 + 100 * pair + ((pair ** 3) % 53)).flatMap((tick) => [0xc001, 5, 0, tick, 0xc002, 5, 0, tick + 30]),
);
const program = 'version = 1\nparameters.ge = { group = "1-54" }\nspectra.ge = { type = "singles", of = "ge", channels = 8192 }\n';

/** 847 keV from recoils with a beta of 0.03, and 511 keV from rest. */
function ring(thetaDeg) {
  const moved = (847 * Math.sqrt(1 - 0.03 ** 2)) / (1 - 0.03 * Math.cos((thetaDeg * Math.PI) / 180));
  const countsAt = (kev) => [moved, 511].reduce((sum, line) => sum + 900 * Math.exp(-((kev - line) ** 2) / 4), 40);
  return `channel energy counts\n${table(2048, (channel) => [channel, channel / 2, Math.round(countsAt(channel / 2))])}`;
}

const DETECTOR = { channels: 64, gain: 20, fwhmAt: () => 40 };
const sourceOf = (...energies) => {
  const means = folded(energies.map((kev) => [kev, 1e5]), DETECTOR);
  return `channel energy counts\n${table(64, (channel) => [channel, 20 * channel, Math.round(means[channel])])}`;
};

const FILES = {
  'sample.txt': sourceOf(700, 1000),
  'cs137.txt': sourceOf(662),
  'mn54.txt': sourceOf(835),
  'zn65.txt': sourceOf(1116),
  'response.m': `!FILE=Disk\n!CALIBRATION EkeV=6, 0, 20, 0, 0, 20, 0\n!DIMENSION=2,0:63,0:63\n${responseMatrix(DETECTOR).counts.join(' ')}\n!IDEND=\n`,
  'ring1.txt': ring(35),
  'ring2.txt': ring(80),
  'ring3.txt': ring(145),
  'angles.tsv': 'detector theta phi\n1 35 0\n2 80 0\n3 145 0\n',
  'points.csv': 'channel,energy\n487.1,121.78\n1377.1,344.28\n3115.6,778.90\n5632.0,1408.01\n',
  'eff.csv': table(10, (index) => [100 + 150 * index, 0.03 * (1 + 1.5 * index) ** -0.7]),
  'decay.txt': table(30, (index) => [3 * index, 480 * Math.exp(-index / 7) + 2 + (index % 3)]),
  'wide.csv': table(12, (index) => [Math.exp(2 - 0.05 * index * (index % 4)) + (index % 2) / 50, 0, index, index % 4]),
  R40_0: run,
  R61_0: run,
  R61_1: run,
  R7_0: tdrRun,
  R8_0: pairsRun,
  'tonight.toml': program,
  'mine.toml': `module = "mine.mjs"\n${program}`,
  'mine.mjs': 'export function sortin(event) { event.keep(); }\n',
};

export function writeOwnFiles(directory: string) {
  mkdirSync(directory, { recursive: true });
  for (const [name, content] of Object.entries(FILES)) writeFileSync(join(directory, name), content);
  writeGeneratedRun(join(directory, 'R1_0'), { events: 40_000 });
  writeGeneratedRun(join(directory, 'R2_0'), { events: 30_000, run: 'eu152' });
}
