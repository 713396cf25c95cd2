// Saves V8's compiled form of the bundle. V8 compiles a function when it is first called, so the commands
// that should answer quickest run first, on a made-up spectrum in a directory of their own.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';

const file = resolve(process.argv[2]);
const script = new Script(readFileSync(file, 'utf8'));
const bundle = { exports: {} };
script.runInThisContext()(bundle, createRequire(file), (name) => import(name), pathToFileURL(file).href);
process.stdout.write = () => true;
const directory = mkdtempSync(join(tmpdir(), 'egam-build-'));
process.chdir(directory);
const counts = Array.from({ length: 8192 }, (_, x) => Math.round(50 + 900 * Math.exp(-(((x % 700) - 350) ** 2) / 8)));
writeFileSync('a.Spe', ['$MEAS_TIM:', '9 10', '$DATA:', '0 8191', ...counts, '$ENER_FIT:', '1 0.5'].join('\n'));
await bundle.exports.main([
  'exec',
  '--yes',
  'INFO a.Spe',
  'PLOT a.Spe out=a.ps',
  'PLOT a.Spe out=a.ps',
  'PLOT a.Spe out=a.svg',
]);
rmSync(directory, { recursive: true });
writeFileSync(`${file}.v8`, script.createCachedData());
