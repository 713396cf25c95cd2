// What the tags of a box stand on, for TAG LIST.
import { scaleOfAxis } from '../../spectra/energy-axis.js';
import type { Box, Marker } from './box.js';

/** A place on one axis. */
export interface TagPlace {
  /** Null in a graph or a map. */
  channel: number | null;
  /** The channel's calibrated value, or the point's coordinate. Null for a channel with no calibration. */
  value: number | null;
  unit: string | null;
}

export interface TagFacts extends Pick<Marker, 'type' | 'label'> {
  box: number;
  name: string;
  /** x, and then y in two dimensions. */
  places: TagPlace[];
  counts: number;
}

declare module '../../syntax/outcome.js' {
  interface Results {
    /** Each also has the fields that it has in a box's `markers`. */
    tags: { tags: TagFacts[] };
  }
}

/** From left to right. */
export function tagsOf(box: Box, number: number): TagFacts[] {
  const { item } = box.current;
  return box.view.markers
    .toSorted((a, b) => a.x - b.x || a.y - b.y)
    .map(({ type, label, ...point }) => {
      const reading = box.readingAt(point) as { x: number; y?: number; counts: number };
      const places = [reading.x, reading.y ?? 0].slice(0, box.dimensions).map((place, index): TagPlace => {
        const axis = item.type === 'spectrum' ? item.axes[index] : undefined;
        if (!axis) return { channel: null, value: place, unit: null };
        const scale = scaleOfAxis(axis);
        return { channel: place, value: scale?.valueAt(place) ?? null, unit: scale?.unit ?? null };
      });
      return { box: number, name: box.name, type, label, ...reading, places };
    });
}
