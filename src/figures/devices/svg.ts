import { BLACK, type Image, type Path, type Rect } from '../drawing.js';
import type { FontName } from '../type/fonts.js';
import type { Span } from '../type/typeset.js';
import { movesOf, UNITS_PER_POINT } from './polyline.js';
import type { Lettering, PreparedDrawing, Shape } from './prepared-drawing.js';
import { pngOf } from './raster.js';

type Attributes = Record<string, string | undefined>;

const FONT_ATTRIBUTES: Record<FontName, Attributes> = {
  plain: {},
  italic: { 'font-style': 'italic' },
  bold: { 'font-weight': 'bold' },
  mono: { 'font-family': "Courier,'Courier New',monospace" },
  symbol: { 'font-family': "Symbol,'Times New Roman','Nimbus Roman',serif" },
};
const ANCHORS = { left: undefined, centre: 'middle', right: 'end' };

const points = (units: number): string => String(units / UNITS_PER_POINT).replace(/^(-?)0\./, '$1.');
const asText = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function element(name: string, attributes: Attributes, content?: string): string {
  const given = Object.entries(attributes).map(([key, value]) => (value === undefined ? '' : ` ${key}="${value}"`));
  return `<${name}${given.join('')}${content === undefined ? '/>' : `>${content}</${name}>`}`;
}

/** SVG measures down from the top. */
class Page {
  private clips = 0;

  constructor(private readonly height: number) {}

  draw(shapes: readonly Shape[]): string {
    return shapes.map((shape) => `${this.shape(shape)}\n`).join('');
  }

  private shape(shape: Shape): string {
    if (shape.kind === 'path') return this.path(shape);
    if (shape.kind === 'lettering') return this.lettering(shape);
    if (shape.kind === 'image') return this.image(shape);
    const id = `clip${++this.clips}`;
    const clip = element('clipPath', { id }, element('rect', this.place(shape.rect)));
    return clip + element('g', { 'clip-path': `url(#${id})` }, `\n${this.draw(shape.shapes)}`);
  }

  private place({ left, bottom, width, height }: Rect): Attributes {
    return { x: points(left), y: points(this.height - bottom - height), width: points(width), height: points(height) };
  }

  private path({ pieces, closed, pen, fill }: Path): string {
    const outline = (piece: readonly number[]): string =>
      movesOf(piece, {
        start: (x, y) => `M${points(x)} ${points(this.height - y)}`,
        across: (dx) => `h${points(dx)}`,
        up: (dy) => `v${points(-dy)}`,
        by: (dx, dy) => `l${points(dx)} ${points(-dy)}`,
      }).join('') + (closed ? 'z' : '');
    return element('path', {
      fill: fill ?? 'none',
      stroke: pen?.colour,
      'stroke-width': pen && points(pen.width),
      'stroke-dasharray': pen?.dash?.length ? pen.dash.map(points).join(' ') : undefined,
      d: pieces.map(outline).join(''),
    });
  }

  private lettering({ x, y, degrees, colour, align, spans }: Lettering): string {
    const top = this.height - y;
    const whole = {
      fill: colour === BLACK ? undefined : colour,
      transform: degrees === 0 ? undefined : `rotate(${-degrees} ${points(x)} ${points(top)})`,
    };
    const look = (span: Span): Attributes => ({
      x: points(x + span.x),
      y: points(top - span.y),
      'font-size': points(span.size),
      ...FONT_ATTRIBUTES[span.font],
    });
    const [only] = spans;
    // An anchor keeps a simple text in its place when it is edited, or shown in another font.
    if (only && spans.length === 1) {
      const anchor = align === 'left' ? {} : { x: points(x), 'text-anchor': ANCHORS[align] };
      return element('text', { ...look(only), ...anchor, ...whole }, asText(only.text));
    }
    return element('text', whole, spans.map((span) => element('tspan', look(span), asText(span.text))).join(''));
  }

  private image(image: Image): string {
    return element('image', {
      ...this.place(image.rect),
      preserveAspectRatio: 'none',
      'image-rendering': 'optimizeSpeed',
      style: 'image-rendering:pixelated',
      'xlink:href': `data:image/png;base64,${pngOf(image).toString('base64')}`,
    });
  }
}

export function svgOf({ title, pages, ...size }: PreparedDrawing): string {
  const [width, height] = [points(size.width), points(size.height)];
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    'xmlns:xlink': 'http://www.w3.org/1999/xlink',
    width: `${width}pt`,
    height: `${height}pt`,
    viewBox: `0 0 ${width} ${height}`,
    'font-family': 'Helvetica,Arial,sans-serif',
    'stroke-linejoin': 'round',
    'xml:space': 'preserve',
    style: 'font-kerning:none;font-variant-ligatures:none',
  };
  const ground = element('rect', { width, height, fill: '#fff' });
  const content = ['', element('title', {}, asText(title)), ground, new Page(size.height).draw(pages[0] ?? [])];
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('svg', root, content.join('\n'))}\n`;
}
