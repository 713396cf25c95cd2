// A double gate on 100 million triples, beside a plain read of the cube's file.
import assert from 'node:assert/strict';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../dist/src/common/random.js';
import { gateCube } from '../../dist/src/sort/cube/gate.js';
import { CubeWriter, startCube } from '../../dist/src/sort/cube/writer.js';
import { report, SCALE, scratch } from './harness.js';

const [CHANNELS, TRIPLES] = [8192, 1e8 * SCALE];
/** Three hits in ten are in one of 15 lines, and the rest are in a falling continuum. */
const lineAt = (line) => 300 + 200 * line;

const [path, projection, random] = [join(scratch(), 'ggg.cube'), new Float64Array(CHANNELS), new Random(1)];
startCube({ path });
const [writer, event] = [new CubeWriter({ path }, { first: 0, length: CHANNELS }), new Int32Array(3)];
for (let triple = 0; triple < TRIPLES; triple++) {
  for (let hit = 0; hit < 3; hit++) {
    const chance = random.next();
    event[hit] = chance < 0.3 ? lineAt(Math.floor(50 * chance)) : CHANNELS * (1 - Math.sqrt(random.next()));
    projection[event[hit]]++;
  }
  writer.add(event, 0, 3);
}
writer.flush();

function timedMs(work) {
  const startMs = performance.now();
  work();
  return performance.now() - startMs;
}

function readAll() {
  const [file, bytes] = [openSync(path), Buffer.alloc(2 ** 20)];
  while (readSync(file, bytes) > 0);
  closeSync(file);
}

function gate(linesInEach) {
  const marks = new Uint8Array(CHANNELS);
  for (let line = 0; line < 2 * linesInEach; line++) marks.fill(1 + (line % 2), lineAt(line) - 3, lineAt(line) + 4);
  const { counts } = gateCube({ path, name: 'ggg', marks, projection, chances: [0.001, 0.001, 0] }, () => {});
  assert.ok(counts[lineAt(14)] > 0);
}

report('plain read', [
  ...Object.entries({ 'two lines': 1, 'two lists of seven': 7 }).map(([name, lines]) => ({
    measure: `${TRIPLES / 1e6} million triples, ${name}`,
    unit: 'ms',
    ours: timedMs(() => gate(lines)),
    peer: timedMs(readAll),
    target: { atMost: 1000 },
  })),
  { measure: 'size of the cube', unit: 'MB', ours: statSync(path).size / 1e6, target: { atMost: 1000 } },
]);
