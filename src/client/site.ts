// The library's way into a running engine.
import { resolve } from 'node:path';
import { quoteWord } from '../common/command-words.js';
import { asSpectrum } from '../spectra/edits.js';
import type { Item, Spectrum } from '../spectra/items.js';
import { withItemFiles } from './item-files.js';

/** A running site, as the library offers it. docs/library.md describes each operation. */
export interface Site {
  run<Result = Record<string, unknown>>(line: string, options?: { yes?: boolean }): Promise<Result>;
  read(name: string): Promise<Item>;
  readSpectrum(name: string): Promise<Spectrum>;
  write(name: string, item: Item, options?: { overwrite?: boolean }): Promise<void>;
  close(): void;
}

export async function openSite(directory?: string): Promise<Site> {
  const client = await (await import('./engine-client.js')).EngineClient.connect(directory);
  let last: Promise<unknown> = Promise.resolve();
  client.keepsProcessAlive = false;

  /** The engine takes one request at a time. A program that forgets `close` ends when none is left. */
  const inOrder = <T>(work: () => Promise<T>): Promise<T> => {
    const result = last.then(async () => {
      client.keepsProcessAlive = true;
      return work().finally(() => (client.keepsProcessAlive = false));
    });
    last = result.catch(() => undefined);
    return result;
  };
  const read = (name: string): Promise<Item> => inOrder(() => client.read(name));
  return {
    run: <Result>(line: string, { yes = false } = {}) =>
      inOrder(async () => (await client.run(line, yes)).result as Result),
    read,
    readSpectrum: async (name) => asSpectrum(await read(name)),
    write: (name, item, { overwrite = false } = {}) =>
      inOrder(() =>
        withItemFiles({ item }, async (folder, [file = '']) => {
          await client.run(`CONVERT ${quoteWord(resolve(folder, file))} ${quoteWord(name)}`, overwrite);
        }),
      ),
    close: () => void last.then(() => client.close()),
  };
}
