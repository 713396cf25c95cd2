import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSpectrumFile } from '../../src/spectra/read.js';
import { indexOfPeak, totalOf } from '../../src/spectra/spectrum.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';
import { speText } from './spectra.js';

const read = (content: string | Uint8Array) => readSpectrumFile(join(scratch({ 'a.dat': content }), 'a.dat'), 'a.dat');
const clean = speText([3, 1, 4], [1, 2]);

test.each([
  ['CRLF', clean.replaceAll('\n', '\r\n')],
  ['a byte-order mark', `\ufeff${clean}`],
  ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le')],
])('a file is known by its content, also with %s', (_, content) => {
  expect(read(content)).toMatchObject({
    format: 'ORTEC .Spe',
    spectra: [{ counts: Float64Array.of(3, 1, 4), liveTimeS: 90, calibration: [1, 2] }],
  });
});

test('other files are refused by name', () => {
  expect(() => read('')).toThrow('a.dat is empty');
  expect(() => read(Uint8Array.of(24, 0, 0, 0, 200, 1))).toThrow('a.dat is not a spectrum in a known format');
});

test('a huge file is refused for its size', () => {
  const path = join(scratch({ huge: clean }), 'huge');
  truncateSync(path, 2 ** 26);
  expect(() => readSpectrumFile(path)).toThrow('larger than 32 MiB');
});

describeWithShared('real ORTEC files', () => {
  const { files } = JSON.parse(readFileSync(sharedFile('spectra', 'expected.json'), 'utf8'));
  test.each(readdirSync(sharedFile('spectra', 'ortec-spe')))('%s gives its published values', (name) => {
    const { spectra } = readSpectrumFile(sharedFile('spectra', 'ortec-spe', name));
    const { counts, firstChannel, liveTimeS, realTimeS, calibration } = spectra[0]!;
    expect(files[`ortec-spe/${name}`]).toMatchObject({
      channels: counts.length,
      first_channel: firstChannel,
      total_counts: totalOf(counts),
      max_channel: indexOfPeak(counts),
      max_counts: Math.max(...counts),
      live_time: liveTimeS,
      real_time: realTimeS,
      energy_calibration: calibration,
    });
  });
});
