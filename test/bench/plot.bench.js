// PLOT as a whole command, with its peak labels, beside gnuplot drawing the same counts with none.
import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { asSpe, germanium } from './germanium.js';
import { EGAM, medianMs, peerInstalled, percentile, report, SCALE, scratch } from './harness.js';

const TERMINALS = { ps: 'postscript', svg: 'svg', pdf: 'pdfcairo' };
const cwd = scratch();
const hasPeer = peerInstalled('gnuplot-nox', 'gnuplot', ['--version']);
const kibOf = (file) => statSync(join(cwd, file)).size / 1024;

const rows = [];
const channels = 16_384 * SCALE;
const counts = germanium(channels, 150);
writeFileSync(join(cwd, 'a.Spe'), asSpe(counts));
writeFileSync(join(cwd, 'a.dat'), counts.join('\n'));
for (const [format, terminal] of Object.entries(TERMINALS)) {
  const script = `set terminal ${terminal}; set output "peer.${format}"; set log y; plot "a.dat" with histeps`;
  const times = { ours: [], peer: [] };
  // In turn, so that a change in the machine's load falls on both.
  for (let round = 0; round < (SCALE === 1 ? 3 : 1); round++) {
    const plot = [EGAM, 'exec', '--yes', `PLOT a.Spe out=a.${format}`];
    times.ours.push(await medianMs(() => execFileSync(process.execPath, plot, { cwd }), 3));
    if (hasPeer) times.peer.push(await medianMs(() => execFileSync('gnuplot', ['-e', script], { cwd }), 3));
  }
  const [ours, peer] = [percentile(times.ours, 50), percentile(times.peer, 50)];
  const measure = `${channels} channels to .${format}`;
  rows.push({ measure, unit: 'ms', ours, peer, target: { under: 1000 } });
  rows.push({
    measure,
    unit: 'KiB',
    ours: kibOf(`a.${format}`),
    peer: hasPeer ? kibOf(`peer.${format}`) : undefined,
    target: { under: 200 },
  });
}
report('gnuplot', rows);
