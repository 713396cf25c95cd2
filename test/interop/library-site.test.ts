// The library against a running engine, and the examples of docs/library.md as they stand there.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { packageFile } from '../../src/common/package.js';
import { newSpectrum, openSite, plot, quote, UserError } from '../../src/index.js';
import { EGAM, launch, serve } from '../support/egam.js';
import { scratch } from '../support/scratch.js';
import { newSite } from '../support/site.js';

const examples = readFileSync(packageFile('docs', 'library.md'), 'utf8').split('```');
const total = ({ counts }) => counts.reduce((sum, count) => sum + count, 0);
const textOf = (pdf) => execFileSync('pdftotext', [pdf, '-'], { encoding: 'utf8' });

it('reads live spectra, writes them and runs commands, from JavaScript and from Python', async () => {
  const work = newSite('[spy]\nsource = "generator"\nring_root = "ring"\n[sort]\nprogram = "egam2"\n');
  const engine = await serve(work);
  const site = await openSite(work);
  onTestFinished(() => site.close());
  await expect.poll(() => site.readSpectrum('live/sum').then(total, () => 0)).toBeGreaterThan(0);

  const cwd = scratch();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(packageFile('.'), join(cwd, 'node_modules', 'eurogam-console'));
  symlinkSync(work, join(cwd, 'site'));
  symlinkSync(EGAM, join(cwd, 'egam'));
  const code = (mark) =>
    examples.find((block) => block.includes(mark) && /^(js|python)\n/.test(block)).replace(/.*/, '');
  const env = { ...process.env, PATH: `${cwd}:${process.env.PATH}` };
  const programs = [
    launch(process.execPath, ['--input-type=module', '-e', code('openSite')], { cwd }),
    launch('/usr/bin/python3', ['-c', code('numpy')], { cwd, env }),
  ];
  for (const program of programs) expect(await program.ended, program.stderr).toBe(0);
  expect(programs[0].stdout).toMatch(/^[A-Z_]+\n$/);
  expect(textOf(join(cwd, 'sum.pdf'))).toContain('smoothed');

  await site.run('STOP', { yes: true });
  const [sum, recent, matrix, info] = await Promise.all([
    site.readSpectrum('live/sum'),
    site.readSpectrum('live/recent'),
    site.readSpectrum('live/gg'),
    site.run('INFO live/gg'),
  ]);
  expect(total(recent)).toBeGreaterThan(0);
  expect(total(recent)).toBeLessThan(total(sum));
  expect(recent.axes[0].calibration).toEqual(sum.axes[0].calibration);
  expect(total(matrix)).toBe(info.spectra[0].total);

  const name = 'live/net "a=b"';
  const net = newSpectrum(Float64Array.of(1.5, -2, 3), [3], { errors: Float64Array.of(1, 2, 0.5), liveTimeS: 7 });
  await site.write(name, net);
  expect(await site.read(name)).toEqual(net);
  await expect(site.write(name, sum)).rejects.toThrow(UserError);
  await expect(site.read('live/absent')).rejects.toThrow('absent');
  await expect(site.read(join(work, 'egam.db'))).rejects.toThrow(UserError);
  expect((await site.run(`INFO ${quote(name)}`)).spectra[0].total).toBe(2.5);

  engine.child.kill('SIGTERM');
  await engine.ended;
  await expect(site.run('SHOW')).rejects.toThrow('went away');
  await expect(openSite(work)).rejects.toThrow('No engine is running');
});

it('plots an item with no site, and overwrites only when told to', async () => {
  const [folder, spectrum] = [scratch(), newSpectrum(Uint32Array.from({ length: 64 }, (_, channel) => channel))];
  const file = join(folder, 'a b.pdf');
  expect(await plot(spectrum, file, { title: 'out=x.ps "quoted"', x: '10-20' })).toMatchObject({ pages: 1 });
  expect(textOf(file)).toContain('out=x.ps "quoted"');
  await expect(plot(spectrum, file)).rejects.toThrow(UserError);
  await plot(spectrum, file, { title: 'Second', overwrite: true });
  expect(textOf(file)).toContain('Second');
  await expect(plot(spectrum, join(folder, 'a.gif'))).rejects.toThrow('does not end in');
  expect(readdirSync(folder).filter((name) => !name.startsWith('.'))).toEqual(['a b.pdf']);
});
