// Which endings of a name say what a file holds. Any other dot, as in `run7.001` or `d2.5cm`, is part of the name.
import { kindOfName } from './item-types.js';

export const TEXT_EXTENSIONS = ['txt', 'dat', 'asc', 'log'];

/** Every format that egam reads or writes, and the documents that a user might hope for. */
const FORMAT_EXTENSIONS = new Set([
  ...TEXT_EXTENSIONS,
  ...'spe chn spc n42 cnf tka mca iec txt3 phd npy npz root mat m4b spn sec mtx h5 hdf5'.split(' '),
  ...'csv tsv json xml yaml yml toml parquet xls xlsx xlsm xlsb ods fods numbers'.split(' '),
  ...'pdf ps eps svg png jpg jpeg gif tif tiff bmp webp doc docx odt rtf htm html md tex'.split(' '),
  ...'gz tgz tar zip bz2 xz ext js egam layout figure scheme ags'.split(' '),
]);

/** The extension by which a name announces an item or a format, with any `.gz` after it. Empty if it has none. */
export function formatExtensionOf(name: string): string {
  const [whole = '', first, last = ''] = /(?<=[^/])(?:\.([^./]+)(?=\.gz$))?\.([^./]+)$/i.exec(name) ?? [];
  if (first !== undefined && FORMAT_EXTENSIONS.has(first.toLowerCase())) return whole;
  return FORMAT_EXTENSIONS.has(last.toLowerCase()) || (last && kindOfName(name)) ? `.${last}` : '';
}

/** `run7.001.txt` gives `run7.001`, and so does `run7.001`. */
export const withoutFormat = (name: string): string => name.slice(0, name.length - formatExtensionOf(name).length);

/** Whether a name ends in what a person would take for an extension, known or not. `.001` and `.5cm` are none. */
export const hasExtension = (name: string): boolean => /[^/]\.[a-z][a-z\d]*$/i.test(name);

/** A level scheme is egam's own text, or RadWare's .ags. */
export const isSchemeName = (name: string): boolean => /\.(scheme|ags)$/i.test(name);
export const isAgsName = (name: string): boolean => /\.ags$/i.test(name);
