// Makes src/nuclides/data/ from the public tables: node scripts/pack-decay-data.js FOLDER
// The folder holds iaea-gamma-standards.tsv and ensdf/. src/nuclides/data/README.md describes the result.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';

const KIND = { g: 0, x: 1, annihilation: 2, standard: 3 };
const SAME_LINE_KEV = 0.12;
/** The IAEA gives Tl-208 per decay of the thorium chain, of which this part passes through it. */
const THALLIUM_BRANCH = 0.3594;

function rowsByNuclide(file) {
  const rows = readFileSync(join(process.argv[2], file), 'utf8')
    .split('\n')
    .filter((row) => row && !row.startsWith('#'))
    .slice(1)
    .map((row) => row.split('\t'));
  const groups = new Map();
  for (const [name, ...cells] of rows) groups.set(name, [...(groups.get(name) ?? []), cells]);
  return groups;
}

const rounded = (value) => Number(value.toPrecision(10));
const [states, lines, cascades, feedings] = ['nuclides', 'lines', 'cascades', 'feedings'].map((name) =>
  rowsByNuclide(`ensdf/${name}.tsv`),
);
const nuclides = new Map(
  [...states].map(([name, [[halfLife, error, daughters]]]) => [
    name,
    {
      halfLife: [Number(halfLife), Number(error)],
      daughters: daughters
        .split(' ')
        .map((each) => each.split(':'))
        .filter(([, daughter, percent]) => states.has(daughter) && Number(percent) > 0)
        .map(([, daughter, percent]) => [daughter, Number(percent)]),
      lines: (lines.get(name) ?? []).map((cells) => [...cells.slice(0, 4).map(Number), KIND[cells[4]]]),
    },
  ]),
);

for (const [label, rows] of rowsByNuclide('iaea-gamma-standards.tsv')) {
  const [name, daughter] = label.split(/\/\d+-/);
  for (const [halfLife, halfLifeError, kev, kevError, intensity, error] of rows.map((cells) => cells.map(Number))) {
    const isSame = ([other, , , , kind]) => kind !== KIND.x && Math.abs(other - kev) < SAME_LINE_KEV;
    // The progeny of Ra-226 have rows of their own. Only the IAEA has the line that Mo-99 gives through Tc-99m.
    if (name === 'Ra-226' && !nuclides.get(name).lines.some(isSame)) continue;
    const owner = nuclides.get(nuclides.get(daughter)?.lines.some(isSame) && name !== 'Mo-99' ? daughter : name);
    const percent = name === 'Tl-208' ? 100 / THALLIUM_BRANCH : 100;
    const figures = [intensity, error].map((each) => Number((each * percent).toPrecision(name === 'Tl-208' ? 4 : 10)));
    const kind = kev === 511 ? KIND.annihilation : KIND.standard;
    owner.lines = [...owner.lines.filter((line) => !isSame(line)), [kev, kevError, ...figures, kind]];
    // The IAEA's table gives some members of a chain the half-life of its head.
    const [known] = nuclides.get(name).halfLife;
    if (Math.abs(halfLife / known - 1) < 0.1) nuclides.get(name).halfLife = [halfLife, halfLifeError].map(rounded);
  }
}

function write(file, rows) {
  const text = rows
    .map((cells) => cells.map((cell) => (cell.trim ? cell : JSON.stringify(cell))).join('\t'))
    .join('\n');
  writeFileSync(new URL(`../src/nuclides/data/${file}`, import.meta.url), gzipSync(text, { level: 9 }));
}

const numbers = ([daughter, ...cells]) => [daughter, ...cells.map((cell) => (cell === '' ? null : Number(cell)))];
write(
  'lines.gz',
  [...nuclides]
    .filter(([name]) => name !== 'n-1')
    .map(([name, each]) => [name, [each.halfLife, each.daughters], each.lines.sort((a, b) => a[0] - b[0])]),
);
write(
  'cascades.gz',
  [...new Set([...cascades.keys(), ...feedings.keys()])].map((name) => [
    name,
    [cascades, feedings].map((table) => (table.get(name) ?? []).map(numbers)),
  ]),
);
