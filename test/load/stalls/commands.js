// The heaviest commands, and the files that they need. One with an `answer` is typed at a screen, which then shows that.
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { openDatabase } from '../../../dist/src/spectra/database/library.js';
import { newSpectrum } from '../../../dist/src/spectra/spectrum.js';
import { writeRun } from '../shift/stream.js';

const MAX_SIDE = 8192;
/** No text table may have more. */
const MAX_ROWS = 2 ** 20 - 1;
const BLOCKS_IN_PIECE = 16;

/** The title comes into sight only with the box. */
const opening = (name, title) => [`TITLE ${name} ${title}`, { line: `OPEN ${name}`, answer: title }];

/** Writes their files in the current directory. At `scale` 1 there are 1600 items, 256 MiB of events and a million points. */
export async function heavyCommands(scale, otherDisk) {
  const [items, pieces, points] = [1600, 256, 1e6].map((usual) => Math.ceil(usual * scale));
  const side = Math.min(MAX_SIDE, Math.round(4096 * Math.sqrt(scale)));
  const shown = Math.min(1024, side);
  writeRun('piece', BLOCKS_IN_PIECE);
  for (let count = 0; count < pieces; count++) appendFileSync('R1_0', readFileSync('piece'));
  const counts = Int32Array.from({ length: points }, (_, channel) => 1000 + ((channel * 7919) % 97));
  await openDatabase('.').write('channels', newSpectrum(counts));
  // These points are in no order.
  const rowAt = (_, row) => `${Math.sqrt((row * 7919) % 2000003).toFixed(4)} ${row % 1009} 3\n`;
  writeFileSync('points.txt', `x y error\n${Array.from({ length: Math.min(points, MAX_ROWS) }, rowAt).join('')}`);
  mkdirSync('texts');
  for (let index = 0; index < items; index++) writeFileSync(`texts/t${index}.txt`, '1\n2\n3\n4\n');
  writeFileSync(
    'many.toml',
    `version = 1\n[parameters]\nge = { group = "1-54", item = 0 }\n[spectra]\n${Array.from(
      { length: Math.ceil(items / 54) },
      (_, index) => `s${index}x = { type = "singles", of = "ge", channels = 256 }\n`,
    ).join('')}`,
  );
  return [
    'SORT piece program=many out=set',
    'SORT piece program=many out=set',
    'COPY set copy',
    'TITLE copy/* new',
    'UNDO',
    'LIST set',
    { line: 'LIST **', answer: 'Title' },
    'INFO set/*x*',
    'COMBINE set/*x* out=total',
    'COMBINE texts/* out=total',
    'RENAME copy/* moved/',
    'DELETE moved/*',
    'UNDO PURGE',
    'SORT R1_0 program=egam2 out=sorted',
    'COPY R1_0 runs/',
    `RENAME R1_0 ${otherDisk}/`,
    'UNDO',
    'DELETE R1_0 runs undo=OFF',
    'PLOT channels out=channels.pdf',
    ...opening('channels', 'QQQ'),
    'COPY points.txt points',
    'PLOT points out=points.pdf',
    'PLOT points.txt out=points.svg',
    ...opening('points', 'JJJ'),
    `CREATE SPECTRUM table ${shown}x${shown}`,
    { line: 'COUNTS table', answer: 'Counts' },
    'COUNTS table',
    `CREATE SPECTRUM gg ${side}x${side}`,
    `COUNTS gg 0-${side * side - 1},0 3`,
    'COMBINE gg -0.25*gg out=difference',
    'SLICE difference onto=y out=projection',
    'INFO difference',
    'CONVERT gg gg.npy',
    'PLOT gg out=gg.pdf',
    { line: 'OPEN gg', answer: 'y 0-' },
  ].map((each) => (typeof each === 'string' ? { line: each } : each));
}
