// pdfkit keeps the file's structure. Its text calls are not used, as they kern and wrap, which would change the layout.
import { buffer } from 'node:stream/consumers';
import PDFDocument from 'pdfkit';
import { at } from '../../common/collections.js';
import type { Image, Path } from '../drawing.js';
import { EmbeddedFonts } from './pdf-fonts.js';
import { stored } from './pdf-objects.js';
import { UNITS_PER_POINT } from './polyline.js';
import { fractionsOf, type Lettering, type PreparedDrawing, type Shape } from './prepared-drawing.js';
import { paletteOf, rasterOf } from './raster.js';

const PNG_PREDICTOR = 15;

function path({ pieces, closed, pen, fill }: Path): string {
  const lines = fill ? [`${fractionsOf(fill)} rg`] : [];
  if (pen) lines.push(`${fractionsOf(pen.colour)} RG ${pen.width} w [${pen.dash?.join(' ') ?? ''}] 0 d`);
  for (const piece of pieces) {
    for (let index = 0; index < piece.length; index += 2)
      lines.push(`${at(piece, index)} ${at(piece, index + 1)} ${index === 0 ? 'm' : 'l'}`);
    if (closed) lines.push('h');
  }
  return `${lines.join('\n')}\n${pen && fill ? 'B' : pen ? 'S' : 'f'}`;
}

function lettering(document: PDFKit.PDFDocument, fonts: EmbeddedFonts, shape: Lettering): string {
  const { x, y, degrees, colour, spans } = shape;
  const turned = (by: number): number => Number(Math.cos(((degrees - by) * Math.PI) / 180).toFixed(5));
  const runs = spans.flatMap((span) => fonts.runsOf(span));
  const shown = runs.map((run, index) => {
    const [from, { reference }] = [runs[index - 1] ?? { x: 0, y: 0 }, run.subset];
    Object.assign(document.page.fonts as object, { [`font${reference.id}`]: reference });
    const text = run.percent === 100 ? `<${run.codes}> Tj` : `${run.percent} Tz <${run.codes}> Tj 100 Tz`;
    return `/font${reference.id} ${run.size} Tf ${run.x - from.x} ${run.y - from.y} Td ${text}`;
  });
  const matrix = [turned(0), turned(90), -turned(90), turned(0), x, y];
  return `BT ${fractionsOf(colour)} rg ${matrix.join(' ')} Tm ${shown.join(' ')} ET`;
}

function image(document: PDFKit.PDFDocument, shape: Image): string {
  const { columns, rows, data } = rasterOf(shape);
  const dictionary = {
    ...{ Type: 'XObject', Subtype: 'Image', Width: columns, Height: rows, BitsPerComponent: 8, Interpolate: false },
    ColorSpace: ['Indexed', 'DeviceRGB', shape.palette.length - 1, paletteOf(shape)],
    Filter: 'FlateDecode',
    DecodeParms: { Predictor: PNG_PREDICTOR, Columns: columns },
  };
  const reference = stored(document, dictionary, data);
  Object.assign(document.page.xobjects as object, { [`image${reference.id}`]: reference });
  const { left, bottom, width, height } = shape.rect;
  return `q ${width} 0 0 ${height} ${left} ${bottom} cm /image${reference.id} Do Q`;
}

function content(document: PDFKit.PDFDocument, fonts: EmbeddedFonts, shapes: readonly Shape[]): string {
  const drawn = shapes.map((shape) => {
    if (shape.kind === 'path') return path(shape);
    if (shape.kind === 'lettering') return lettering(document, fonts, shape);
    if (shape.kind === 'image') return image(document, shape);
    const { left, bottom, width, height } = shape.rect;
    return `q ${left} ${bottom} ${width} ${height} re W n\n${content(document, fonts, shape.shapes)}\nQ`;
  });
  return drawn.join('\n');
}

export function pdfOf({ title, width, height, pages }: PreparedDrawing): Promise<Buffer> {
  const info = { Title: title, Creator: 'egam', CreationDate: new Date(0) };
  const document = new PDFDocument({ autoFirstPage: false, info });
  // pdfkit needs a date but writes only what it can list, and a drawing should always make the same bytes.
  Object.defineProperty(document.info, 'CreationDate', { enumerable: false });
  const fonts = new EmbeddedFonts(document);
  const scale = 1 / UNITS_PER_POINT;
  for (const shapes of pages) {
    document.addPage({ size: [width * scale, height * scale], margin: 0 });
    // pdfkit has turned the page to measure from the top.
    document.transform(scale, 0, 0, -scale, 0, height * scale);
    document.addContent(`1 j\n${content(document, fonts, shapes)}`);
  }
  fonts.end();
  document.end();
  return buffer(document);
}
