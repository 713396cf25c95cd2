// Where a drawing goes: to a file, in the format that its name says, or to the printer.
import { extname } from 'node:path';
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import { type Format, FORMATS, holdsPages } from '../../figures/devices/formats.js';
import type { Picture } from '../../figures/picture.js';
import { siteStateOf } from '../../scripting/context.js';
import { STANDARD_OUTPUT } from '../../spectra/database/names.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, type Value } from '../../syntax/params.js';
import { compute } from '../../workspace/compute.js';
import { newName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { orStandardOutput, writeOut } from '../../workspace/database/standard-output.js';
import type { LoginContext } from '../../workspace/workspace.js';
import type { Context } from '../core/context.js';

export interface Destination {
  /** Undefined for the printer. */
  file: string | undefined;
  format: Format;
  /** The user gave no name, and this one was made up. */
  generated?: boolean;
}

export const destination: Value<Destination, LoginContext> = {
  ...newName('file|PRINTER'),
  parse(typed, context) {
    if (typed.toUpperCase() === 'PRINTER') return { file: undefined, format: 'ps' };
    if (typed === STANDARD_OUTPUT)
      return { file: orStandardOutput(newName('file')).parse(typed, context), format: 'svg' };
    const format = FORMATS.find((each) => extname(typed).toLowerCase() === `.${each}`);
    if (format) return { file: newName('file').parse(typed, context), format };
    throw new UserError(
      `"${typed}" is not PRINTER, and does not end in ${listed(
        FORMATS.map((each) => `.${each}`),
        'or',
      )}`,
    );
  },
};

export const pictureFormat = option(keyword(...FORMATS.map((each) => each.toUpperCase())));

/** `format=` is for standard output, and for the name that egam makes up. A name that the user gave must agree with it. */
export function inFormat(
  out: Destination | undefined,
  asked: string | undefined,
  usualStem: () => string,
): Destination {
  const format = FORMATS.find((each) => each === asked?.toLowerCase());
  if (!out) return { file: `${usualStem()}.${format ?? 'pdf'}`, format: format ?? 'pdf' };
  if (!format || format === out.format) return out;
  if (out.file === STANDARD_OUTPUT) return { ...out, format };
  throw new UserError(`${out.file ?? 'The printer'} would be ${out.format.toUpperCase()}, so leave out format=`);
}

const MAX_REMARKS = 5;

export interface Sending {
  /** Added to the message. */
  remarks?: readonly string[];
  /** The user gave no name, and so may not know the folder. */
  saysWhere?: boolean;
  /** Added to the result. */
  fields?: object;
}

/** A file is written whole or not at all, after the usual question if it exists. */
export async function send(
  picture: Picture,
  { file, format, generated }: Destination,
  context: Context,
  { remarks = [], fields, saysWhere }: Sending = {},
): Promise<Outcome> {
  const { pageCount, renderPicture: work } = await import('../../figures/picture.js');
  const pages = pageCount(picture);
  if (pages > 1 && !holdsPages(format))
    throw new UserError(`That makes ${pages} pages, and .${format} holds one: use .pdf or .ps`);
  const job = { module: 'figures/picture', name: 'renderPicture', work, long: true };
  const bytes = await compute<[Picture, Format], Promise<Uint8Array>>(context, { ...job, input: [picture, format] });
  const facts = { file: file ?? null, format, pages, bytes: bytes.length, remarks, ...fields };
  const more = remarks.length - MAX_REMARKS;
  const said = (done: string): string =>
    [
      done,
      ...remarks.slice(0, MAX_REMARKS),
      ...(more > 0 ? [`${more} more not shown: egam exec --json lists them all`] : []),
    ].join('. ');
  if (file === undefined) {
    await (await import('../../engine/printer.js')).sendToPrinter(bytes, context, siteStateOf(context));
    return message(said(`Sent ${counted(pages, 'page')} to the printer`), facts);
  }
  return writeOut(context, {
    file,
    content: bytes,
    remarks,
    done: said(`Wrote ${saysWhere ? databaseOf(context).resolve(file) : file}${pages > 1 ? `, ${pages} pages` : ''}`),
    fields: facts,
    generated: generated ? [file] : [],
  });
}
