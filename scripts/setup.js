// Installs and builds whatever is missing or out of date, so that a fresh clone needs no step before `npm start`.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(join(dirname(fileURLToPath(import.meta.url)), '..'));

const TSC = 'node_modules/typescript/bin/tsc';
const ASC = 'node_modules/assemblyscript/bin/asc.js';
const npmHasJustInstalled = process.argv.includes('--from-install');
/** `#jsroot`, by `imports` in package.json. */
const ROOT_READER = 'dist/src/bundle/jsroot.cjs';
const INSTALL_STAMP = 'node_modules/.egam-installed';

const digest = (text) => createHash('sha256').update(text).digest('hex');
const stampIs = (file, value) => existsSync(file) && readFileSync(file, 'utf8') === value;
const esbuild = () => createRequire(import.meta.url)('esbuild');
const listing = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));

function run(command, args, { env = {}, output = 2 } = {}) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', output, 2], env: { ...process.env, ...env } });
  if (status !== 0) {
    console.error(`Set-up failed at: ${command} ${args.join(' ')}`);
    process.exit(1);
  }
}

/** npm would link its temporary clone into the prefix, unpack the libraries through that link, and then delete it. */
function refusePlainGlobalInstallFromGit() {
  const { _PACOTE_NO_PREPARE_: fromGit, npm_config_global: global, npm_config_install_links: links } = process.env;
  if (!fromGit || global !== 'true' || links === 'true') return;
  console.error('npm cannot install this globally from git without --install-links. Add that flag.');
  process.exit(1);
}

function install() {
  // Native modules are built for one Node ABI, so a change of Node needs a new install too.
  const wanted = digest(readFileSync('package-lock.json', 'utf8') + process.versions.modules);
  if (npmHasJustInstalled ? !existsSync(TSC) : !stampIs(INSTALL_STAMP, wanted)) {
    console.error('Installing dependencies. Compiling SQLite can take three minutes, once.');
    // A global install from git runs this with npm's global settings still in the environment.
    const local = ['--global=false', '--location=project', '--dry-run=false', '--prefix=.'];
    const buildToolsOnly = npmHasJustInstalled ? ['--ignore-scripts'] : [];
    run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund', ...local, ...buildToolsOnly], {
      env: { JOBS: 'max' },
    });
    if (npmHasJustInstalled) return;
  }
  writeFileSync(INSTALL_STAMP, wanted);
}

/** Does some work unless the files under these folders are as they were when it was last done. */
function whenChanged(stamp, folders, work) {
  const files = [...folders.flatMap(listing).sort(), 'tsconfig.json', 'package.json'];
  const wanted = digest(files.map((file) => `${file} ${statSync(file).mtimeMs}`).join('\n'));
  if (stampIs(stamp, wanted)) return;
  work();
  writeFileSync(stamp, wanted);
}

function compile() {
  console.error('Building.');
  mkdirSync('dist', { recursive: true });
  for (const output of listing('dist')) {
    const source = /^dist.(.*)\.js$/.exec(output)?.[1];
    if (source && !existsSync(`${source}.ts`)) rmSync(output, { force: true });
  }
  // Types are checked by `npm run typecheck`.
  run(process.execPath, [TSC, '--noCheck']);
  bundleRootReader();
  bundleSortThreads();
  bundle();
}

/** A sort waits for its threads to start, and as one file each they start in half the time. */
function bundleSortThreads() {
  esbuild().buildSync({
    entryPoints: ['dist/src/sort/files/sort-worker.js', 'dist/src/sort/files/share-worker.js'],
    outdir: 'dist/src/bundle',
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    minifyWhitespace: true,
    lineLimit: 500,
  });
}

/** The sorter's hot loops. They use no heap and no stack, so the memory that they are given is all the sorter's. */
function compileKernels() {
  mkdirSync('dist/src/sort', { recursive: true });
  const memory = ['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '32768'];
  const options = ['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd,threads', ...memory];
  run(process.execPath, [ASC, 'kernels/index.ts', '--outFile', 'dist/src/sort/kernels.wasm', ...options]);
}

/** Histograms need two of jsroot's modules and none of its dependencies, which `overrides` in package.json leaves out. */
function bundleRootReader() {
  const modules = 'node_modules/jsroot/modules';
  esbuild().buildSync({
    stdin: {
      contents: `${readFileSync(`${modules}/io.mjs`, 'utf8')}\nexport { TFile, LZ4_uncompress };`,
      resolveDir: modules,
    },
    outfile: ROOT_READER,
    bundle: true,
    format: 'cjs',
    define: { 'import.meta': '{}' },
    platform: 'node',
    packages: 'external',
    external: ['./base/*'],
    // It reports damage on the console, where a screen is drawn.
    drop: ['console'],
    minify: true,
    lineLimit: 500,
    banner: { js: `/* Part of JSROOT.\n\n${readFileSync('node_modules/jsroot/LICENSE', 'utf8')}*/` },
  });
}

/** The program starts in half the time as one precompiled file. Most threads and the library use the plain modules. */
function bundle() {
  const outfile = 'dist/src/bundle/main.cjs';
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { outputFiles } = esbuild().buildSync({
    entryPoints: ['dist/src/cli/main.js'],
    write: false,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    // These are taken in, as each would otherwise load several small files, most of them at every start.
    external: [
      '#jsroot',
      ...Object.keys(dependencies).filter(
        (name) => !['commander', 'get-east-asian-width', 'd3-contour', '@exodus/bytes'].includes(name),
      ),
    ],
    // So are the widths of letters, without the rest of pdfkit.
    alias: { 'pdfkit/standard-fonts': './node_modules/pdfkit/js/standard-fonts' },
    resolveExtensions: ['.js', '.mjs', '.json'],
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    define: { 'import.meta.url': 'bundleUrl' },
  });
  // A precompiled script cannot use import(), so bin/egam.js lends it its own, which starts from bin/.
  const body = outputFiles[0].text
    .replace(/(?<![\w.$])import\(/g, 'importModule(')
    .replaceAll('"#jsroot"', `"../${ROOT_READER}"`);
  const source = `(function (module, require, importModule, bundleUrl) {'use strict';${body}})`;
  mkdirSync(dirname(outfile), { recursive: true });
  // esbuild leaves other characters in regular expressions, and one of them would double the size of the loaded text.
  const ascii = source.replace(/[^\0-\x7f]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync(outfile, ascii);
  run(process.execPath, ['scripts/precompile.js', outfile]);
}

/** Only for what the library reaches. They take longer than the rest of the build, and only a package needs them. */
function writeTypes() {
  rmSync('dist/types', { recursive: true, force: true });
  run(process.execPath, [TSC, '--project', 'scripts/tsconfig.types.json']);
  // Beside what is exported, these files declare internals that name Node's types, which a user need not have.
  for (const file of listing('dist/types').filter((name) => name.endsWith('.d.ts') && dirname(name) !== 'dist/types'))
    writeFileSync(file, `// @ts-nocheck\n${readFileSync(file, 'utf8')}`);
}

function writeManPage() {
  mkdirSync('dist/man', { recursive: true });
  run(process.execPath, ['bin/egam.js', 'manual', '--man'], { output: openSync('dist/man/egam.1', 'w') });
}

if (npmHasJustInstalled) refusePlainGlobalInstallFromGit();
install();
whenChanged('dist/.kernels', ['kernels'], compileKernels);
whenChanged('dist/.compiled', ['src', 'screens'], compile);
whenChanged('dist/.recorded', ['src/autofill', 'src/engine/demo', 'config'], () =>
  run(process.execPath, ['dist/src/engine/demo/record.js']),
);
whenChanged('dist/.documented', ['src', 'screens', 'help', 'docs/guides'], writeManPage);
if (npmHasJustInstalled) whenChanged('dist/.typed', ['src'], writeTypes);
