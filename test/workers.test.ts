// Threads and their jobs are named in strings, which neither the compiler nor the bundler follows.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import { packageFile, workerFile } from '../src/common/package.js';

const source = readdirSync(packageFile('src'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => readFileSync(join(packageFile('src'), name), 'utf8'))
  .join('\n');
const found = (pattern) => [...source.matchAll(pattern)].map(([, ...groups]) => groups);

const workers = found(/workerFile\('([^']+)'\)/g).flat();
const jobs = found(/module: '([^']+)',\s+name: '(\w+)'/g);

it('finds every place that names a thread or a job', () => {
  // The others are the function itself, the thread that runs any job, and the sandbox's own library.
  const computed = found(/workerFile\(([^'][^):$]*)/g).flat();
  expect(computed.sort()).toEqual(['`scripting/sandbox/guest/', 'module', 'module']);
  expect(jobs).toHaveLength(found(/\bcompute(?:<.*>)?\(\s*(?:context|\{ \.\.\.context),/g).length);
});

it.each([...new Set(workers), 'scripting/sandbox/guest/index'])('has built the thread %s', (module) => {
  expect(existsSync(workerFile(module))).toBe(true);
});

it.each(jobs)('finds the job of %s that is called %s', async (module, name) => {
  expect((await import(pathToFileURL(workerFile(module)).href))[name]).toBeTypeOf('function');
});
