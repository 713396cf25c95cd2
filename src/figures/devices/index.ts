import { UserError } from '../../common/errors.js';
import type { Drawing } from '../drawing.js';
import { type Format, holdsPages } from './formats.js';
import { postScriptOf } from './postscript.js';
import { prepareDrawing } from './prepared-drawing.js';
import { svgOf } from './svg.js';

/** The same drawing always gives the same bytes. */
export async function render(drawing: Drawing, format: Format): Promise<Uint8Array> {
  const { length } = drawing.pages;
  if (length > 1 && !holdsPages(format)) throw new UserError(`.${format} holds one page, not ${length}`);
  const prepared = prepareDrawing(drawing);
  if (format === 'pdf') return (await import('./pdf.js')).pdfOf(prepared);
  return Buffer.from(format === 'svg' ? svgOf(prepared) : postScriptOf(prepared, format === 'eps'));
}
