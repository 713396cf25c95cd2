// Apart from the writers, so that the command table can know the formats without loading them.
import { extname } from 'node:path';
import { kindOfName } from '../../item-types.js';

export const OUTPUT_FORMATS = [
  'RADWARE',
  'ORTEC',
  'CHN',
  'N42',
  'CSV',
  'NPY',
  'MAT',
  'M4B',
  'SPN',
  'SEC',
  'EGAM',
] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** The format that a file's extension names. Only for `.spe`, which two formats share, does its case matter. */
export function formatOfName(name: string): OutputFormat | undefined {
  if (kindOfName(name)) return 'EGAM';
  const extension = extname(name.replace(/\.gz$/i, '')).slice(1);
  if (extension.toLowerCase() === 'spe') return extension === 'spe' ? 'RADWARE' : 'ORTEC';
  return OUTPUT_FORMATS.slice(2, -1).find((format) => format === extension.toUpperCase());
}
