// The thread of `compute` in workspace/compute.ts.
import { pathToFileURL } from 'node:url';
import { workerFile } from './package.js';
import { serveTask } from './task.js';

await serveTask(async ({ module, name, input }: { module: string; name: string; input: unknown[] }, progress) => {
  const loaded = (await import(pathToFileURL(workerFile(module)).href)) as Record<string, unknown>;
  return (loaded[name] as (...input: unknown[]) => unknown)(...input, progress);
});
