// The library's PLOT. It runs in a process of its own, so a program loads none of the console and is not held up.
import { execFile } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { quoteWord } from '../common/command-words.js';
import { UserError } from '../common/errors.js';
import { packageFile } from '../common/package.js';
import { jsonOrUndefined } from '../common/text-file.js';
import type { Item } from '../spectra/items.js';
import { withItemFiles } from './item-files.js';

/** Each is written as it would be typed after PLOT. */
export interface PlotOptions {
  /** Such as `640-688` or `1170-1176keV`. */
  x?: string;
  y?: string;
  scale?: 'linear' | 'log';
  units?: string;
  labels?: number | 'on' | 'off';
  title?: string;
  shading?: 'image' | 'contours';
  layout?: 'overlap' | 'grid';
  strips?: number;
  size?: string;
  colour?: 'on' | 'off';
  overwrite?: boolean;
}

export interface Plotted {
  format: string;
  pages: number;
  bytes: number;
  remarks: string[];
}

type Reply = { ok: true; result: Plotted } | { ok: false; error: string };

/** `items` is one item, or several under the names that the legend is to give them. */
export function plot(
  items: Item | Readonly<Record<string, Item>>,
  file: string,
  { x, overwrite, ...options }: PlotOptions = {},
): Promise<Plotted> {
  const named = typeof items.type === 'string' ? { [items.type]: items } : (items as Record<string, Item>);
  return withItemFiles(named, async (cwd, files) => {
    const settings = Object.entries<string | number | undefined>({ ...options, out: resolve(file) }).flatMap(
      ([name, value]) => (value === undefined ? [] : `${name}=${quoteWord(String(value))}`),
    );
    const line = ['PLOT', ...[...files, ...(x === undefined ? [] : [x])].map(quoteWord), ...settings].join(' ');
    const args = [packageFile('bin', 'egam.js'), 'exec', '--json', ...(overwrite ? ['--yes'] : []), line];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd }).catch((error: unknown) => {
      const reply = jsonOrUndefined(error instanceof Error && 'stdout' in error ? String(error.stdout) : '') as
        Reply | undefined;
      throw reply?.ok === false ? new UserError(reply.error) : error;
    });
    return (JSON.parse(stdout) as Reply & { ok: true }).result;
  });
}
