import { Dataset } from '../../../src/commands/spectra/model/dataset.js';
import { PlaneBox } from '../../../src/commands/spectra/plane/plane-box.js';
import type { Item } from '../../../src/spectra/items.js';
import type { View } from '../../text/line.js';
import type { BoxPainter } from '../painter.js';
import { detailsOf } from './details.js';
import { drawPlane } from './plot.js';
import { commandFor, placeAt } from './pointing.js';

export const planePainter: BoxPainter<PlaneBox> = { draw: drawPlane, details: detailsOf, placeAt, commandFor };

/** A small picture of a matrix or map. Its levels are logarithmic, which shows most at a glance. */
export const previewPlane: View<Item> = (item, viewport) => {
  const box = new PlaneBox(new Dataset('', item));
  box.change({ scales: { ...box.view.scales, z: 'log' } });
  return drawPlane(box, viewport);
};
