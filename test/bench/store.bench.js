// Queries of a store that holds ten years of 54 detectors. The peer is the same query when the store holds seven months.
import assert from 'node:assert/strict';
import { createSite } from '../../dist/src/engine/site/create.js';
import { shift } from '../support/shift.js';
import { medianMs, report, SCALE, scratch } from './harness.js';

const NOW = '2036-01-12T07:00:00Z';
const [DETECTORS, HALF_DAY_MS] = [54, 12 * 3600_000];
const TRACE = Array.from({ length: 40 }, (_, point) => [4 * point, -640 + 15 * point]);
const QUERIES = [
  'HANDOVER',
  'LOG since=1d',
  'HISTORY days=30',
  'FILLREPORT MONTH out=month.csv',
  'LCHECK',
  'FTIMES 12',
  'TREND 12',
];

/** Two fills a day for each detector, and three entries in the log for every two fills. */
function writePast(store, days) {
  for (let round = 2 * days; round > 0; round--) {
    const atMs = Date.parse(NOW) + 3600_000 * 11 - round * HALF_DAY_MS;
    const fills = Array.from({ length: DETECTORS }, (_, index) => ({
      ...{ position: index + 1, detector: String(index + 1), serial: round, startAtMs: atMs, durationS: 156 },
      ...{ status: 'OK', kind: 'scheduled', reason: '', trace: TRACE },
      ...{ kelvin: null, tankPercent: 80, sinceGoodFillS: HALF_DAY_MS / 1000 },
    }));
    const entry = { atMs, kind: 'fill', user: '', port: '', text: '12: scheduled fill OK, 156 s' };
    store.write({ fills, log: Array(1.5 * DETECTORS).fill(entry) });
  }
}

async function timesAfter(days) {
  const [site, times] = [scratch(), []];
  createSite(site, 'UTC');
  await shift(site, scratch(), NOW, [(_, { store }) => writePast(store, days)]);
  const measure = async (run) => {
    assert.equal((await run('HISTORY days=30')).text.match(/,OK,/g).length, 2 * 30 * DETECTORS);
    for (const line of QUERIES) times.push(await medianMs(() => run(line), 15));
  };
  await shift(site, scratch(), NOW, [measure]);
  return times;
}

// The first round only lets Node compile the code.
await timesAfter(210);
const [young, old] = [await timesAfter(210), await timesAfter(3650 * SCALE)];
report(
  '7 months',
  QUERIES.map((measure, row) => ({
    measure,
    unit: 'ms',
    ours: old[row],
    peer: young[row],
    target: { ratioAtMost: 2 },
  })),
);
