// The readers look for damage by how likely a record is. None of that may cost a hit of a file that has no damage.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../../src/common/random.js';
import { HitBuffer } from '../../../src/sort/hits/hit-buffer.js';
import { openListFile } from '../../../src/sort/listmode/open.js';
import { scratch } from '../../support/scratch.js';
import { compassFile, gebFile, pixieFile } from './writers.js';

const WRITERS = {
  'CoMPASS 2': (hits, pick) => compassFile(hits, { bits: pick([1, 5, 7, 13, 15]) }),
  'CoMPASS 1': (hits) => compassFile(hits, { version: 1 }),
  Pixie: (hits) => pixieFile(hits.map((hit) => ({ ...hit, board: 2 + hit.board, flags: 0 }))),
  GEB: (hits) => gebFile(hits),
};

test.each(Object.keys(WRITERS))('any sound %s file gives all its hits, and no damage', (format) => {
  const random = new Random(5);
  const pick = (choices) => choices[Math.floor(random.between(0, choices.length))];
  const buffer = HitBuffer.holding(1000);
  const made = Array.from({ length: 300 }, () => {
    const [count, channels, boards] = [
      pick([1, 2, 3, 5, 12, 40, 200]),
      pick([[0], [0, 1], [0, 3, 7, 15]]),
      pick([[0], [0, 1]]),
    ];
    const [flags, step, energies] = [
      pick([[0], [0x4000], [0, 0x8000, 0x80], [0x4000, 0x40c0, 0xc000]]),
      pick([1, 1000, 50_000, 2 ** 24, 1e9]),
      pick([3, 4096]),
    ];
    const [start, regular, samples] = [pick([0, 1000, 1e6, 1e13]), pick([true, false]), pick([[0], [8], [0, 8, 20]])];
    const hits = Array.from({ length: count }, (_, n) => ({
      board: pick(boards),
      channel: pick(channels),
      time: start + n * step + (regular ? 0 : Math.floor(random.between(0, 3 * step))),
      energy: 1 + Math.floor(random.between(0, energies)),
      flags: pick(flags),
      samples: pick(samples),
    }));
    return { hits, bytes: WRITERS[format](hits, pick) };
  });
  const folder = scratch(Object.fromEntries(made.map(({ bytes }, index) => [`f${index}.bin`, bytes])));
  const failures = made.flatMap(({ hits }, index) => {
    const skipped = [];
    const reader = openListFile(
      { path: join(folder, `f${index}.bin`), name: 'f' },
      { settings: { fields: [] }, onSkipped: (each) => skipped.push(each) },
    );
    buffer.count = 0;
    while (reader?.read(buffer));
    reader?.close();
    const energies = Array.from({ length: buffer.count }, (_, hit) => buffer.valueAt(hit));
    const isRight = skipped.length === 0 && String(energies) === String(hits.map(({ energy }) => energy));
    return isRight
      ? []
      : [
          `${index}: ${buffer.count} of ${hits.length} as ${reader?.format}, ${skipped[0]?.cause} ${JSON.stringify(hits[1] ?? hits[0])}`,
        ];
  });
  expect(failures).toEqual([]);
});

test('a CoMPASS part with no header is never taken for another format', () => {
  const random = new Random(7);
  const partOf = (channel) => {
    let time = 15e12;
    const hitOf = (_, n) => ({
      channel,
      time: (time += Math.floor(-Math.log(1 - random.next()) * 1e10)),
      energy: 600 + n,
      short: 7,
    });
    return compassFile(Array.from({ length: 900 }, hitOf), { header: false });
  };
  const folder = scratch(Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`f${n}`, partOf(n % 3)])));
  for (let n = 0; n < 40; n++) {
    const reader = openListFile(
      { path: join(folder, `f${n}`), name: 'f' },
      { settings: { fields: [] }, onSkipped() {} },
    );
    expect(reader.format).toBe('CoMPASS 2');
    reader.close();
  }
});
