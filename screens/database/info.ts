import type { SchemeFacts, DatabaseResults, RunFileFacts } from '../../src/commands/database/results.js';
import { bytesText } from '../../src/common/units.js';
import { counted } from '../../src/common/words.js';
import { energyAt } from '../../src/spectra/calibration.js';
import { axisName } from '../../src/spectra/contents.js';
import type { OtherFacts, SpectrumFacts } from '../../src/spectra/describe.js';
import { KIND_NAMES } from '../../src/spectra/item-types.js';
import { withoutNoise } from '../../src/common/round-numbers.js';
import { runFacts } from '../spy/runs.js';
import type { View } from '../text/line.js';
import { calibrationFacts, drawFacts, drawName, efficiencyFacts, type Fact, rangesText, sizeText } from './facts.js';

export const drawInfo: View<DatabaseResults['info']> = (
  { file, format, spectra, others, columns, unread = [], run_file: runFile, scheme },
  { width },
) => {
  const all = [...spectra, ...others];
  return [
    drawName(all.length === 1 ? (all[0]?.name ?? file) : file),
    ...drawFacts(
      [['Format', format], ['Columns', columns?.join(', ') ?? null], ...(runFile ? runFileFacts(runFile) : [])],
      width,
    ),
    ...drawFacts(scheme ? schemeFacts(scheme) : [], width),
    ...all.flatMap((item) => {
      const facts: Fact[] = [
        ['Title', item.title],
        ...(item.type === 'spectrum' ? spectrumFacts(item) : otherFacts(item)),
        ...item.comments.map((comment, index): Fact => [`Comment ${index + 1}`, comment]),
      ];
      return [[], ...(all.length > 1 ? [drawName(item.name)] : []), ...drawFacts(facts, width)];
    }),
    ...(unread.length > 0 ? [[]] : []),
    ...drawFacts(
      unread.map(({ name, class: className }): Fact => ['Not read', `${name}, a ${className}`]),
      width,
    ),
  ];
};

function runFileFacts({ bytes, blocks, block_bytes, byte_order, streams, run }: RunFileFacts): Fact[] {
  return [
    ['Size', `${bytesText(bytes)}, in ${counted(blocks, 'block')} of ${block_bytes} bytes`],
    [
      'First blocks',
      byte_order && `${byte_order}-endian, of ${streams.length > 1 ? 'streams' : 'stream'} ${streams.join(', ')}`,
    ],
    ...(run ? [['Run', String(run.number)] satisfies Fact, ...runFacts(run)] : []),
    ['To read it', 'SORT makes spectra from it, and counts its events and bad blocks'],
  ];
}

function spectrumFacts(spectrum: SpectrumFacts): Fact[] {
  const { dims, axes, total, minimum, maximum, live_time: liveS, real_time: realS } = spectrum;
  const rate = liveS ? `, ${Number((total / liveS).toPrecision(4))} per live second` : '';
  const dead = liveS && realS && liveS <= realS ? `, ${(100 * (1 - liveS / realS)).toFixed(1)}% dead` : '';
  return [
    ['Measured', spectrum.measured],
    [
      'Channels',
      `${dims.join(' x ')}, from ${axes.map(({ first }) => first).join()} to ${axes.map(({ last }) => last).join()}`,
    ],
    ['Counts', `${withoutNoise(total)}${rate}`],
    ['In a channel', `${withoutNoise(minimum)} to ${withoutNoise(maximum)}, with ${spectrum.errors ?? 'no'} errors`],
    ['Live time', liveS === null ? 'unknown' : `${withoutNoise(liveS)} s`],
    ['Real time', realS === null ? 'unknown' : `${withoutNoise(realS)} s${dead}`],
    ...axes.flatMap((axis, index) => axisFacts(axis, axes.length > 1 ? axisName(index) : undefined)),
    ...spectrum.partitions.map(({ name, ranges }): Fact => ['Partition', `[${name}] ${rangesText(ranges)}`]),
  ];
}

function axisFacts({ first, last, calibration, efficiency }: SpectrumFacts['axes'][number], axis?: string): Fact[] {
  const ends = calibration && [first, last].map((channel) => energyAt(calibration, channel));
  const spelt = (value: number): string => value.toFixed(Math.max(...(ends ?? []).map(Math.abs)) < 100 ? 4 : 1);
  return [
    ...calibrationFacts(axis ? `Calib. of ${axis}` : 'Calibration', calibration),
    [
      axis ? `Range of ${axis}` : 'Range',
      ends?.map((end) => `${spelt(end)} ${calibration?.unit ?? ''}`).join(' to ') ?? null,
    ],
    ...(efficiency ? efficiencyFacts(axis ? `Effic. of ${axis}` : 'Efficiency', efficiency) : []),
  ];
}

function otherFacts({ type, dims, value, coordinates }: OtherFacts): Fact[] {
  return [
    ['Type', KIND_NAMES[type]],
    value === null ? ['Size', sizeText(type, dims)] : ['Value', String(value)],
    ...coordinates.map(({ name, label, minimum, maximum, errors }): Fact => {
      const extent = `${withoutNoise(minimum)} to ${withoutNoise(maximum)}${errors ? ', with errors' : ''}`;
      return [name, label === null ? extent : `${label}: ${extent}`];
    }),
  ];
}

function schemeFacts(scheme: SchemeFacts): Fact[] {
  const { title, nuclide, atomic_number: z, levels, transitions, bands, warnings } = scheme;
  const names = bands.filter(Boolean).join(', ');
  return [
    ['Title', title],
    ['Nuclide', nuclide ?? (z === null ? null : `Z = ${z}`)],
    ['Levels', `${levels}, up to ${Math.round(scheme.highest_kev)} keV`],
    ['Transitions', String(transitions)],
    ['Bands', `${bands.length}${names && `: ${names}`}`],
    ['Warnings', warnings.length > 0 ? `${warnings.length}. The first is ${warnings[0] ?? ''}` : null],
  ];
}
