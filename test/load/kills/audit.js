// Holds a restarted engine to the ledger. Each check gives a line for each thing that is wrong.
// Unless it is thorough, it passes over the fills and spectra that an earlier audit has seen.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { ACQUISITION_CHECKS, RUNS, SET, SORTED } from './acquisition.js';
import { SHAPES, shownSettings } from './users.js';

const EXPORT = 'logbook.csv';

async function logbook(run, { entries }) {
  await run(`LOG kind=command,note out=${EXPORT}`);
  const counts = new Map();
  for (const row of readFileSync(EXPORT, 'utf8').split(/\r?\n/)) {
    const text = row.split(',').slice(4).join(',').replace(/^"|"$/g, '');
    counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  rmSync(EXPORT);
  return [...entries].filter(([text, count]) => (counts.get(text) ?? 0) < count).map(([text]) => text);
}

async function settings(run, ledger) {
  return (await shownSettings(run)).flatMap(([name, value]) => ledger.settings.judge(name, value));
}

async function fills(run, ledger, thorough) {
  const shown = [...ledger.fills].slice(thorough ? 0 : ledger.fillsChecked);
  ledger.fillsChecked = ledger.fills.size;
  const stored = new Set();
  for (const position of new Set(shown.map((fill) => JSON.parse(fill).position))) {
    const { fills } = await run(`FTIMES ${position} count=${thorough ? 10_000 : 20}`);
    for (const fill of fills) stored.add(JSON.stringify(fill));
  }
  return shown.filter((fill) => !stored.has(fill));
}

/** The count that every channel has, or else what is wrong. */
async function valueOf(run, name) {
  try {
    const [{ dims, minimum, maximum }] = (await run(`INFO ${name}`)).spectra;
    const whole = String(dims) === String(SHAPES[name.split('-')[0]]) && minimum === maximum;
    return whole ? maximum : `${dims} channels of ${minimum} to ${maximum}`;
  } catch (error) {
    return error.message;
  }
}

async function spectra(run, { spectra: saved }, thorough) {
  const stored = (await run('LIST')).entries.filter(({ name }) => !['live', RUNS, SET, SORTED].includes(name));
  const listed = new Set(stored.map(({ name }) => name.replace(/\.spec\d$/, '')));
  const problems = [];
  for (const name of new Set([...listed, ...saved.allowed.keys()])) {
    const untouched = listed.has(name) && saved.allowed.has(name) && !saved.unchecked.has(name);
    if (untouched && !thorough) continue;
    problems.push(...saved.judge(name, listed.has(name) ? await valueOf(run, name) : undefined));
  }
  return problems;
}

export const CHECKS = {
  'logbook entries lost': logbook,
  'settings lost': settings,
  'fill records lost': fills,
  'spectra lost or damaged': spectra,
  ...ACQUISITION_CHECKS,
};

export function partialFiles(work) {
  return readdirSync(work, { recursive: true }).filter((name) => name.endsWith('.part'));
}
