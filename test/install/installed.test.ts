import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { block, event } from '../spy/blocks.js';
import { newUser, PACKAGE, PREFIX } from './user.js';

const filesUnder = (root: string, folder: string) =>
  readdirSync(join(root, folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((name) => statSync(join(root, name)).isFile());
const results = (lines: string) =>
  lines
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).result);
const TABLE = Array.from(
  { length: 256 },
  (_, x) => `${10 + Math.round(900 * Math.exp(-((x - 100) ** 2) / 18))}\n`,
).join('');

describe('the package', () => {
  it('has every help page, config file and worker', () => {
    const workers = filesUnder(packageFile(), 'src').filter(
      (name) => /worker\.ts$|sandbox.guest/.test(name) && !name.endsWith('.d.ts'),
    );
    expect(workers.length).toBeGreaterThan(10);
    expect(filesUnder(PACKAGE, 'dist')).toEqual(
      expect.arrayContaining(workers.map((name) => join('dist', name.replace(/ts$/, 'js')))),
    );
    for (const folder of ['help', 'config'])
      expect(filesUnder(PACKAGE, folder)).toEqual(filesUnder(packageFile(), folder));
  });

  it('has no source, tests, build tools or second copy of what is only bundled', () => {
    const within = (folder) => readdirSync(join(PACKAGE, folder));
    expect(within('.')).toEqual([
      'CHANGELOG.md',
      'README.md',
      'bin',
      'config',
      'dist',
      'docs',
      'help',
      'node_modules',
      'package.json',
      'src',
    ]);
    expect([within('src'), within('src/nuclides')]).toEqual([['nuclides'], ['data']]);
    expect(within('dist')).toEqual(['man', 'src', 'types']);
    expect(within('dist/src')).not.toContain('cli');
    expect(within('node_modules').filter((name) => /^(typescript|esbuild|vitest|eslint)$/.test(name))).toEqual([]);
  });

  it('cannot be written by its user', async () => {
    expect((await newUser().sh(`touch ${PACKAGE}/dist/x`)).stderr).toContain('Permission denied');
  });
});

describe('the installed program', () => {
  it('runs the demo, with HELP, live spectra and a shipped panel', async () => {
    const demo = newUser().onTerminal('egam demo');
    await demo.sees('login:');
    demo.child.write('crew\rcrew\rhelp unavoid\r');
    await demo.sees('UNAVOID positions');
    // The sort starts a little after the login window is up.
    const opened = () => {
      if (!demo.emulated.text().includes('[SPECTRA]')) demo.child.write('open live/sum\r');
      return demo.emulated.text();
    };
    await expect.poll(opened, { interval: 1000, timeout: 60_000 }).toMatch(/\[SPECTRA\].*live\/sum.*[\u2801-\u28ff]/s);
    demo.child.write('panel mimic\r');
    await demo.sees('Liquid nitrogen');
    demo.child.kill('SIGTERM');
    expect(await demo.ended).toBe(0);
  });

  it('views a file', async () => {
    const view = newUser({ 'peak.txt': TABLE }).onTerminal('egam view peak.txt');
    await view.sees(/\[SPECTRA\].*peak.*[\u2801-\u28ff]/s);
    view.child.write('quit\r');
    expect(await view.ended).toBe(0);
  });

  it('writes a site, serves it, and runs a script in it', async () => {
    const user = newUser({ 'a.js': 'egam("UNAVOID 12"); print(egam("SHOW 12").flags.includes("AVOIDED"), 6 * 7)' });
    await user.output('egam init site');
    const engine = user.start('exec egam serve --work site');
    await expect.poll(() => engine.stdout + engine.stderr).toMatch(/^ready/m);
    expect(await user.output('egam run --work site a.js')).toBe('false 42\n');
    await user.output('egam exec --work site --yes DGEN && egam halt --work site --yes');
    expect([await engine.ended, engine.stderr]).toEqual([80, '']);
    expect(readdirSync(join(user.home, 'site'))).toContain('egam.backup.db');
  });

  it('prints the manual, and has a man page', async () => {
    expect(await newUser().output('egam manual')).toMatch(/UNAVOID positions[^]*Usage: egam serve/);
    expect(readFileSync(join(PREFIX, 'share/man/man1/egam.1'), 'utf8')).toMatch(/^\.TH "?EGAM[^]*UNAVOID/m);
  });

  it('calculates, fits, plots and sorts', async () => {
    const user = newUser({ 'peak.txt': TABLE, R1_0: block([...event(1, 400, 2, 500), ...event(1, 23)]) });
    const commands = `'CALC "DIF(x^3,x)" at=x:2' 'FIT peak.txt 80-120 peaks=99' 'SORT R1_0 program=egam2 out=sorted' 'PLOT peak.txt out=peak.pdf'`;
    const [calc, fit, sort] = results(await user.output(`egam exec --json ${commands}`));
    expect([calc.value, fit.peaks[0].centroid[0], sort.events]).toEqual([12, expect.closeTo(100, 2), 2]);
    expect(readFileSync(join(user.home, 'peak.pdf'), 'latin1')).toMatch(/^%PDF-[^]*\/FontFile2[^]*%%EOF\n$/);
  });

  it('draws a figure with a shipped script and level scheme', async () => {
    expect(await newUser().output('egam run --demo band-figure && cat band.svg')).toContain('</svg>');
  });

  it('can load each library that it depends on', async () => {
    const { dependencies } = JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8'));
    const script = `for (const name of process.argv.slice(1)) await import(name); console.log("loaded")`;
    // This one has no main module. Only the files of the fonts are read, which the test of PLOT covers.
    const names = Object.keys(dependencies)
      .map((name) => name.replace('@exodus/bytes', '$&/encoding-lite.js'))
      .filter((name) => !name.startsWith('@expo-google-fonts/'));
    const line = `cd ${PACKAGE} && node --input-type=module -e '${script}' ${names.join(' ')}`;
    expect(await newUser().output(line)).toBe('loaded\n');
  });
});

it('has a library that a strict TypeScript program compiles against, and runs', async () => {
  const user = newUser({ 'main.mts': readFileSync(new URL('consumer.mts', import.meta.url)) });
  mkdirSync(join(user.home, 'node_modules'));
  symlinkSync(PACKAGE, join(user.home, 'node_modules/eurogam-console'));
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck', 'false'];
  const tsc = [packageFile('node_modules/typescript/bin/tsc'), ...flags, 'main.mts'];
  execFileSync(process.execPath, tsc, { cwd: user.home, stdio: 'inherit' });
  expect(await user.output('node main.mjs')).toBe('5000 Co-60 true\n');
});
