// `egam samples`: simulated data for the examples of the README and the docs.
import { dirname, join } from 'node:path';
import { attempt, UserError } from '../../common/errors.js';
import { mkdirSync, readdirSync, writeFileSync } from '../../common/file-system.js';
import { Random } from '../../common/random.js';
import { normal } from '../../sort/generator/response.js';
import { writeGeneratedRun } from '../../sort/generator/run-file.js';
import { speWriter } from '../../spectra/formats/write/ortec.js';
import { Job } from '../../spectra/formats/write/writer.js';
import { writeNative } from '../../spectra/native/write.js';
import type { SampleFiles } from './analyser.js';
import { benchFiles } from './bench.js';
import { laboratoryFiles, unfoldingFiles } from './laboratory.js';
import { smallArrayFiles } from './small-array.js';

export const CONTENTS = `All of these files are SIMULATED. None is a measurement.

eu152.Spe         Eu-152 of 37 kBq, in a calibrated germanium detector
standard.Spe      A mixed standard in a jar, and mix.csv is its certificate
sample.Spe        Soil in the same jar, and truth.csv has its true activities
background.Spe    The same detector with no jar
single/*.Spe      Sources of one line each, and mixed.Spe is Cs-137 with Mn-54
R40_0             A Eurogam run of 54 detectors with an Eu-152 source
R61_0, R61_1      The same array in beam, on a model nucleus
run7/ge*, sum     Eu-152 and Co-60 in four detectors, calibrated
run8/ge*          The same after a drift, with 847 keV from recoils at 0.03 c
detectors.tsv     The angles of those four detectors
run7/RAW/*.BIN    A CoMPASS run of two channels with Co-60
gg                Its coincidence matrix, calibrated
prompt, random    Its channel 0 in time windows of 200 and 800 ns
decay.txt         A table of 500 exp(-x/20) + 10, with errors
points.txt        A table of 2 + 0.5 x, with errors in both x and y
`;

const RUNS = [
  { name: 'R40_0', run: 'eu152', events: 200_000 },
  { name: 'R61_0', run: 'reaction', events: 200_000 },
  { name: 'R61_1', run: 'reaction', events: 200_000 },
] as const;

function decayTable(random: Random): string {
  const rows = Array.from({ length: 40 }, (_, index) => {
    const mean = 500 * Math.exp((-3 * index) / 20) + 10;
    return `${3 * index} ${(mean + Math.sqrt(mean) * normal(random)).toFixed(1)} ${Math.sqrt(mean).toFixed(1)}\n`;
  });
  return `# SIMULATED decay curve\nx y error\n${rows.join('')}`;
}

function lineTable(random: Random): string {
  const measured = (value: number, error: number): string => (value + error * normal(random)).toFixed(2);
  const rows = Array.from({ length: 12 }, (_, x) => `${measured(x, 0.2)} ${measured(2 + 0.5 * x, 0.1)} 0.2 0.1\n`);
  return `# SIMULATED straight line\nx y dx dy\n${rows.join('')}`;
}

async function write(path: string, content: SampleFiles[string]): Promise<void> {
  const writeNew = (bytes: string | Uint8Array): void =>
    attempt(`write ${path}`, () => writeFileSync(path, bytes, { flag: 'wx' }));
  attempt(`write ${path}`, () => mkdirSync(dirname(path), { recursive: true }));
  if (typeof content === 'string' || content instanceof Uint8Array) writeNew(content);
  else if (path.endsWith('.Spe')) writeNew(speWriter.write([content], new Job(path, speWriter.name, [])) as string);
  else await writeNative(path, content, path);
}

/** The directory must be new or empty, so that these files neither replace measured data nor get mixed up with them. */
export async function writeSamples(directory: string, seed = 1): Promise<void> {
  const names = attempt(`make the directory ${directory}`, () => {
    mkdirSync(directory, { recursive: true });
    return readdirSync(directory);
  });
  if (names.length > 0) throw new UserError(`${directory} is not empty, so nothing was written. Name a new directory`);
  await write(join(directory, 'README.txt'), CONTENTS);
  const random = new Random(seed);
  const files = {
    ...laboratoryFiles(random),
    ...smallArrayFiles(random),
    ...benchFiles(random),
    'decay.txt': decayTable(random),
    'points.txt': lineTable(new Random(seed)),
    ...unfoldingFiles(new Random(seed)),
  };
  for (const [name, content] of Object.entries(files)) await write(join(directory, name), content);
  for (const { name, ...run } of RUNS)
    writeGeneratedRun(join(directory, name), { ...run, seed: Math.floor(random.between(0, 2 ** 32)) });
}
