import { basename, dirname, join, parse } from 'node:path';
import { UserError } from '../common/errors.js';
import { existsSync } from '../common/file-system.js';
import { decodeText, looksLikeText, readTextFile } from '../common/text-file.js';
import { Bytes } from './formats/bytes.js';
import type { BinaryFormat, Origin, Read, TextFormat } from './formats/format.js';
import { FORMATS } from './formats/list.js';
import { HEAD_BYTES, loadFile } from './formats/load.js';
import { fitsLayout, MATRIX_LAYOUTS, readMatrix } from './formats/radware-matrix.js';
import { root } from './formats/root/format.js';
import { openRoot } from './formats/root/keys.js';
import type { Item } from './items.js';

export interface ForeignFile extends Read {
  format: string;
}

/** Those with a signature come first, as the others are known only by a plausible header. */
async function binaryFormats(): Promise<BinaryFormat[]> {
  const all = await Promise.all(FORMATS.flatMap(({ binary }) => binary?.() ?? []));
  return [...all.filter(({ hasSignature }) => hasSignature), ...all.filter(({ hasSignature }) => !hasSignature)];
}

const MAX_BINARY_BYTES = 2 ** 30 + 2 ** 20;
const MAX_TEXT_BYTES = 2 ** 28;
/** Of one that is fitted as it stands, which is read on the screens' thread. */
const MAX_TABLE_BYTES = 2 ** 22;
const MAX_COMPANION_BYTES = 2 ** 16;

/**
 * Reads a file in whichever format its content shows. Complaints call it `name`.
 * `beside` checks the path of a companion file, and throws if it is out of bounds. `pick` is what follows the `#`
 * of the name, which the result's `names` show to have been followed.
 */
export async function readForeign(
  path: string,
  name: string,
  beside: (path: string) => string,
  pick?: string,
): Promise<ForeignFile> {
  const opened = openRoot(path, name);
  if (opened)
    return {
      format: root.name,
      ...(await (await import('./formats/root/histograms.js')).readHistograms(opened, pick)),
    };
  const origin = { ...originOf(path, name, beside), pick };
  const formats = await binaryFormats();
  const content = await loadFile(path, name, (head, tail) => {
    if (formats.some((format) => format.recognises(head, tail))) return MAX_BINARY_BYTES;
    const layout = MATRIX_LAYOUTS.get(origin.extension);
    if (layout && !layout.rows) return MAX_BINARY_BYTES;
    if (layout || looksLikeText(head)) return MAX_TEXT_BYTES;
    throw unknownFormat(head, name);
  });
  return readContent(content, name, origin);
}

/** The same for content that is already in memory, whose counts the items may then share. */
export async function readContent(content: Buffer, name: string, origin: Origin): Promise<ForeignFile> {
  const bytes = new Bytes(content, name);
  const head = content.subarray(0, HEAD_BYTES);
  const layout = MATRIX_LAYOUTS.get(origin.extension);
  const fits = layout !== undefined && fitsLayout(layout, content.length);
  const binary = (await binaryFormats()).find(
    (format) => (format.hasSignature || !fits) && format.recognises(head, content.subarray(-HEAD_BYTES)),
  );
  if (binary) return readAs(binary.name, await binary.read(bytes, origin));
  if (!fits && looksLikeText(head) && !isMatlab(head)) return readText(content, name, origin);
  if (layout && !isMatlab(head)) return { format: layout.name, items: [readMatrix(bytes, layout)] };
  throw unknownFormat(head, name);
}

const readAs = (format: string, read: Item[] | Read): ForeignFile => ({
  format,
  ...(Array.isArray(read) ? { items: read } : read),
});

async function readText(content: Buffer, name: string, origin: Origin): Promise<ForeignFile> {
  const text = decodeText(content);
  if (!/\S/.test(text)) throw new UserError(`${name} is empty`);
  const format = await textFormatOf(text, origin);
  if (!format) throw new UserError(`${name} is not a spectrum in a known format`);
  const encoding = format.encodingOf?.(text);
  return readAs(format.name, await format.read(encoding ? decodeText(content, encoding) : text, name, origin));
}

async function textFormatOf(text: string, origin: Origin): Promise<TextFormat | undefined> {
  for (const { text: load } of FORMATS) {
    const format = await load?.();
    if (format?.recognises(text, origin)) return format;
  }
  return undefined;
}

/** The text of a file that is a plain table, which may be gzipped. Undefined for one in any other format. */
export async function tableTextAt(path: string, name: string): Promise<string | undefined> {
  if (openRoot(path, name)) return undefined;
  const content = await loadFile(path, name, () => MAX_TABLE_BYTES);
  if (!looksLikeText(content.subarray(0, HEAD_BYTES))) return undefined;
  const text = decodeText(content);
  const format = await textFormatOf(
    text,
    originOf(path, name, () => ''),
  );
  return format?.isTable ? text : undefined;
}

function originOf(path: string, name: string, beside: (path: string) => string): Origin {
  const { name: stem, ext } = parse(basename(path).replace(/\.gz$/i, ''));
  return {
    extension: ext.slice(1).toLowerCase(),
    companion(extension) {
      const found = [extension, extension.toUpperCase()]
        .map((spelling) => join(dirname(path), `${stem}.${spelling}`))
        .find((candidate) => candidate !== path && existsSync(candidate));
      if (found === undefined) return undefined;
      const file = join(dirname(name), basename(found));
      return { file, text: readTextFile(beside(found), MAX_COMPANION_BYTES, file) };
    },
  };
}

function isMatlab(head: Buffer): boolean {
  return /^MATLAB \d/.test(head.toString('latin1', 0, 8));
}

function unknownFormat(head: Buffer, name: string): UserError {
  let hint = 'A RadWare matrix has no header, so it needs its extension: .mat, .m4b, .spn or .sec. Save text as UTF-8';
  if (isMatlab(head)) hint = 'It is a MATLAB file: export the counts as text';
  if (head.toString('latin1', 0, 4) === 'PK\x03\x04')
    hint = 'It is a zip file or a workbook: unpack it, or save it as CSV';
  return new UserError(`${name} is not a spectrum in a known format. ${hint}`);
}
