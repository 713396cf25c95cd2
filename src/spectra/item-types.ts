import type { Item } from './items.js';

/** The extension of each kind of item. Spectra are told apart by dimension, so a name shows what it can be used for. */
export const EXTENSIONS = {
  spectrum1d: '.spec1',
  spectrum2d: '.spec2',
  spectrumNd: '.specn',
  scaler: '.scaler',
  graph: '.graph',
  map: '.map',
  note: '.note',
  window1d: '.win1',
  window2d: '.win2',
} as const;

export type Kind = keyof typeof EXTENSIONS;

export const KINDS = Object.keys(EXTENSIONS) as readonly Kind[];
export const SPECTRUM_KINDS: readonly Kind[] = ['spectrum1d', 'spectrum2d', 'spectrumNd'];

export const KIND_NAMES: Readonly<Record<Kind, string>> = {
  spectrum1d: '1-D spectrum',
  spectrum2d: '2-D spectrum',
  spectrumNd: 'spectrum of 3 or more dimensions',
  scaler: 'scaler',
  graph: 'graph',
  map: 'map',
  note: 'note',
  window1d: '1-D window',
  window2d: '2-D window',
};

export function kindOf(item: Item): Kind {
  return item.type === 'spectrum' ? (SPECTRUM_KINDS[item.axes.length - 1] ?? 'spectrumNd') : item.type;
}

export function extensionOf(item: Item): string {
  return EXTENSIONS[kindOf(item)];
}

/** The kind that a file's extension announces, in either case. */
export function kindOfName(name: string): Kind | undefined {
  const extension = name.slice(name.lastIndexOf('.')).toLowerCase();
  return KINDS.find((kind) => EXTENSIONS[kind] === extension);
}

/** Takes off the extension of an item, and leaves any other. */
export function withoutExtension(name: string): string {
  return kindOfName(name) ? name.slice(0, name.lastIndexOf('.')) : name;
}
