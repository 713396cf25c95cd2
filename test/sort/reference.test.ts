// The tuned sorter beside a plain one, which is too slow to use and too short to be wrong.
import { expect, test } from 'vitest';
import { Random } from '../../src/common/random.js';
import { LOT_BYTES } from '../../src/sort/files/plan.js';
import { block, event } from '../spy/blocks.js';
import { compassFile } from './listmode/writers.js';
import { inGroupsOf, plainEvents, sortMade } from './timed.js';

const SIZE = 1500;
const PROGRAM = `addresses = true
  parameters = { ge = { group = "1-6,9-12" }, tac = { group = 20 } }
  gates.line = { on = "ge", hit = "other", ranges = [[100, 400], [900, 950]] }
  gates.timed = { on = "tac", ranges = [[0, 2000]] }
  [spectra]
  ge = { type = "singles", of = "ge", channels = 3000, first = 5 }
  gated = { type = "sum", of = "ge", channels = 900, compress = 3, gates = ["line", "timed"] }
  gg = { type = "symmetric", of = "ge", channels = ${SIZE}, compress = 2 }
  et = { type = "2d", of = ["ge", "tac"], channels = [700, 50], compress = [4, 64] }
  fold = { type = "fold", of = "ge", channels = 5, gates = "timed" }`;

/** Each spectrum as its counts by index, with the overflow at -1. */
function plainSort(events: { group: number; value: number }[][]) {
  const spectra = {};
  const count = (name, width, x, height = 1, y = 0) => {
    const index = x >= 0 && x < width && y < height ? y * width + x : -1;
    (spectra[name] ??= new Map()).set(index, (spectra[name].get(index) ?? 0) + 1);
  };
  for (const hits of events) {
    const ge = hits.filter(({ group }) => group <= 6 || (group >= 9 && group <= 12));
    const tacs = hits.filter(({ group }) => group === 20);
    const timed = tacs.some(({ value }) => value <= 2000);
    const inLine = ({ value }) => (value >= 100 && value <= 400) || (value >= 900 && value <= 950);
    for (const { group, value } of hits) count(`g${group}i0`, 4096, value);
    if (timed) count('fold', 5, ge.length);
    for (const a of ge) {
      count(`ge${String(a.group).padStart(2, '0')}`, 3000, a.value - 5);
      if (timed && ge.some((b) => b.group !== a.group && inLine(b))) count('gated', 900, Math.floor(a.value / 3));
      for (const b of ge) if (b !== a) count('gg', SIZE, a.value >> 1, SIZE, b.value >> 1);
      for (const b of tacs) count('et', 700, a.value >> 2, 50, b.value >> 6);
    }
  }
  return spectra;
}

function expectSame({ items, spectra: totals }, expected) {
  expect([...items.keys()].sort()).toEqual(Object.keys(expected).sort());
  for (const [name, { counts }] of items) {
    const plain = new counts.constructor(counts.length);
    for (const [index, count] of expected[name]) if (index >= 0) plain[index] = count;
    const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    expect([name, Buffer.compare(bytesOf(counts), bytesOf(plain)), totals[name]?.overflow ?? 0]).toEqual([
      name,
      0,
      expected[name].get(-1) ?? 0,
    ]);
  }
}

const random = new Random(28);
const whole = (low, high) => Math.floor(random.between(low, high));
// A third of the values are in one line, so that the batch of its region of the matrix fills.
const hit = () => ({
  group: whole(0, 7) === 0 ? 20 : whole(1, 14),
  value: whole(0, 3) === 0 ? whole(120, 124) : whole(0, 3300),
});
const EVENTS = Array.from({ length: 40_000 }, () => Array.from({ length: whole(0, 9) }, hit));

test.each([1, 3])('Eurogam events on %i threads, in several lots and with damage between them', async (threads) => {
  const size = 48 * 1024;
  const wordsOf = ({ group, value }, index) => (index % 3 === 2 ? [0x4100 + group, value] : [group, value]);
  const blocks = inGroupsOf(200, EVENTS).map((events) =>
    block(
      events.flatMap((hits) => event(...hits.flatMap(wordsOf))),
      { size },
    ),
  );
  const firstOfLot = Math.ceil(LOT_BYTES / size);
  blocks.splice(firstOfLot, 0, Buffer.alloc(size), block([...event(1, 1), ...event(0xc000, 0)], { size }));
  const sorted = await sortMade({ R: Buffer.concat(blocks) }, PROGRAM, { threads });
  expect(sorted).toMatchObject({ blocks: 200, bad_blocks: 2, events: EVENTS.length });
  expectSame(sorted, plainSort(EVENTS));
});

test.each([1, 3])('timestamped hits in a file for each board, on %i threads', async (threads) => {
  const hits = EVENTS.flatMap((own, n) =>
    own.map(({ group, value }, index) => ({ time: BigInt(n * 150_000 + 9000 * index), address: group, value })),
  );
  const boards = [...new Set(hits.map(({ address }) => address))];
  const fileOf = (board) =>
    compassFile(
      hits.filter(({ address }) => address === board).map(({ time, value }) => ({ board, time, energy: value })),
    );
  const files = Object.fromEntries(boards.map((board) => [`board${board}.BIN`, fileOf(board)]));
  const sorted = await sortMade(files, `events = { window_ns = 100 }\n${PROGRAM}`, { threads });
  expectSame(
    sorted,
    plainSort(plainEvents(hits, 100_000n).map((own) => own.map(({ address, value }) => ({ group: address, value })))),
  );
});
