// What is sent to paper. It is plain data, so that a thread can both lay it out and render it.
import type { Format } from './devices/formats.js';
import { render } from './devices/index.js';
import type { Drawing } from './drawing.js';
import { pagesOf, type Paging } from './panel/pages.js';
import type { Panel } from './panel/panel.js';

export type Picture = Drawing | { title: string; panels: readonly Panel[]; paging: Paging };

export function pageCount(picture: Picture): number {
  if ('pages' in picture) return picture.pages.length;
  return Math.ceil(picture.panels.length / (picture.paging.rows * picture.paging.columns));
}

export function renderPicture(picture: Picture, format: Format): Promise<Uint8Array> {
  if ('pages' in picture) return render(picture, format);
  const { title, panels, paging } = picture;
  return render({ title, width: paging.width, height: paging.height, pages: pagesOf(panels, paging) }, format);
}
