// Writes items as files of another program's format.
import { promisify } from 'node:util';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { checkNewName, childOf } from '../../spectra/database/names.js';
import { CSV_OUTPUT, type Output } from '../../spectra/formats/list.js';
import type { Item } from '../../spectra/items.js';
import { inTurns } from '../../spectra/turns.js';
import type { Outcome } from '../../syntax/outcome.js';
import type { LoginContext } from '../workspace.js';
import { checkNotOtherDocument } from './csv-names.js';
import { isPictureName } from './format-names.js';
import { changeItems, eachOf, some } from './saving.js';
import { writeOut } from './standard-output.js';

export interface Converted {
  /** For complaints. */
  source: string;
  /** With the name that each is to have, where the format has names. */
  items: readonly (readonly [string, Item])[];
  fields?: object;
}

async function encoded(
  context: LoginContext,
  output: Output,
  { source, items }: Converted,
): Promise<{ format: string; content: Uint8Array | string; lost: string[] }> {
  const { encodingForeign } = await import('../../spectra/formats/write/index.js');
  const [names, all] = [items.map(([name]) => name), items.map(([, item]) => item)];
  return inTurns(encodingForeign(all, await output.writer(), source, names), context, `Converting ${source}`);
}

const unheld = (lost: readonly string[]): string => `could not hold the ${listed(lost, 'or')}`;
const wrote = (what: string, format: string, lost: readonly string[]): string =>
  `Wrote ${what} as ${format}${lost.length > 0 ? `, which ${unheld(lost)}` : ''}`;

export async function saveForeign(
  context: LoginContext,
  out: string,
  output: Output,
  converted: Converted,
): Promise<Outcome> {
  if (output === CSV_OUTPUT) checkNotOtherDocument(out);
  if (isPictureName(out)) throw new UserError(`${out} would be a picture, which PLOT draws`);
  const { format, content, lost } = await encoded(context, output, converted);
  const stored = /\.gz$/i.test(out) ? await promisify((await import('node:zlib')).gzip)(content) : content;
  return writeOut(context, {
    file: out,
    content: stored,
    done: wrote(out, format, lost),
    remarks: lost.length > 0 ? [`${format} ${unheld(lost)}.`] : [],
    fields: { names: [out], format, lost, ...converted.fields },
  });
}

/** A file for each item, in a directory. */
export async function saveEachForeign(
  context: LoginContext,
  directory: string,
  output: Output,
  items: Converted['items'],
): Promise<Outcome> {
  const files: (Awaited<ReturnType<typeof encoded>> & { name: string })[] = [];
  await eachOf(context, items, async ([source, item]) => {
    const name = childOf(directory, source.replaceAll('/', '-') + output.extension);
    checkNewName(name);
    files.push({ name, ...(await encoded(context, output, { source, items: [[source, item]] })) });
  });
  const [names, lost] = [files.map(({ name }) => name), [...new Set(files.flatMap((file) => file.lost))]];
  const { format } = at(files, 0);
  return changeItems(context, {
    done: wrote(some(names), format, lost),
    fields: { names, format, lost },
    targets: names,
    work: (database, options) =>
      eachOf(context, files, ({ name, content }) => database.writeFile(name, content, options)),
  });
}
