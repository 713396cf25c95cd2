import type { Interval, Point } from '../../common/geometry.js';
import type { Kind } from '../../spectra/item-types.js';
import type { Window1d, Window2d } from '../../spectra/items.js';
import type { Field } from '../../syntax/form.js';
import type { Dataset } from './dataset.js';
import { NO_FIT } from './fit-display.js';
import type { AxisName, Direction, Region, Ruler, Scale } from './region.js';

export interface Marker extends Point {
  type: 'mark' | 'peak';
  label: string | null;
}

/** How one user is looking at a box. It is plain data that is replaced and never changed, for UNDO and layouts. */
export interface BoxView {
  region: Region;
  /** Earlier regions, the latest last. */
  ring: readonly Region[];
  retained: Region | null;
  scales: Readonly<Record<AxisName | 'z', Scale>>;
  /** The current marker. In one dimension its y is 0. */
  marker: Point | null;
  markers: readonly Marker[];
  axes: boolean;
  /** Whether a calibrated axis is labelled in keV, or in a unit of its own. */
  units: 'energy' | 'channels';
  /** Another unit for that, such as MeV, while PLOT draws the box. */
  plotUnit?: string;
  /** Seconds between snapshots of live data. 0 is never, and null follows the global period. */
  refreshS: number | null;
}

/** In fractions of the area that the boxes share. */
export interface Place {
  left: number;
  top: number;
  width: number;
  height: number;
}

/**
 * `places` are those typed after the word, or else the marker's.
 * START (key `[`) begins a gate or adds a vertex, and END (`]`) finishes the gate or closes the polygon.
 * ADD makes a whole one. GRAB (`g`) ties the nearest edge or vertex to the marker, or lets it go.
 * MOVE takes the one nearest the first place to the second, and SHIFT the whole gate or polygon likewise.
 * DELETE takes away the nearest, BACKGROUND changes a gate's role, and CLEAR takes away all.
 */
export const WINDOW_EDITS = ['START', 'END', 'ADD', 'GRAB', 'MOVE', 'SHIFT', 'DELETE', 'BACKGROUND', 'CLEAR'] as const;
export type WindowEdit = (typeof WINDOW_EDITS)[number];

export const FIRST_VIEW: BoxView = {
  region: { x: null, y: null },
  ring: [],
  retained: null,
  scales: { x: 'linear', y: 'linear', z: 'linear' },
  marker: null,
  markers: [],
  axes: true,
  units: 'energy',
  refreshS: null,
};

/** What every box has, and what a kind of box supplies so that the shared commands work on it. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- Each kind names its own state.
export abstract class Box<Own extends object = object> {
  /** Unlike its number, this stays the same while the box is open. */
  readonly id = Symbol('box');
  view = FIRST_VIEW;
  /** Where it lies when boxes overlap. Null leaves that to the manager. */
  place: Place | null = null;
  /** Its part of a row of tiles, and its row's part of the height, against the others'. */
  share = { width: 1, height: 1 };
  fit = NO_FIT;
  /** The cells that the data last took on a screen, which the drawing records for the marker's steps. */
  plotSize = { columns: 72, rows: 13 };

  /** Of the data: 1 has counts up its y axis, and 2 has them in z. */
  abstract readonly dimensions: 1 | 2;
  /** The state of this kind of box, such as contour levels. Like `view` it is plain data that is only replaced. */
  abstract own: Own;
  /** The window that WINDOW edits, by replacing its item. Slices name it among their inputs. */
  abstract window: Dataset<Window1d> | Dataset<Window2d>;
  /** The dataset that names the box, and that the marker reads. */
  abstract readonly current: Dataset;
  /** All that it shows, apart from `window`. */
  abstract readonly datasets: readonly Dataset[];
  /** What OVERLAP offers. */
  abstract readonly overlappable: readonly Kind[];

  abstract ruler(axis: AxisName): Ruler;
  /** Times 2 and divide by 2: the data is to look `factor` times as high. */
  abstract magnify(factor: number): void;
  /** Takes an item of an `overlappable` kind. */
  abstract overlap(dataset: Dataset): void;
  /** Takes away one of `datasets`, or the window. */
  abstract unoverlap(dataset: Dataset): void;
  /** Throws a UserError for an edit that means nothing here. */
  abstract editWindow(edit: WindowEdit, places: readonly Point[]): void;
  /** Where the marker goes next. Without a marker, where it appears. */
  abstract nextPlace(axis: AxisName, direction: Direction, by: 'column' | 'channel'): Point;
  /** What lies at a place, as fields for scripts. */
  abstract readingAt(place: Point): object;
  /** Takes `own` from a saved layout, and throws if it is wrong. */
  abstract restoreOwn(saved: unknown): void;

  /** Work that should be done before the first frame, without holding up the engine. */
  prepare?(): Promise<void>;
  /** Called whenever the marker has moved, for an edge or vertex that is tied to it. */
  markerMoved?(): void;
  /** The place that a marker takes, if not simply the nearest channel. */
  snap?(place: Point): Point;
  /** Puts the count range back, as part of RESET. */
  resetCounts?(): void;
  /** This kind's part of the option panel. */
  options?(): Field[];
  /** This kind's part of a command's result. */
  fields?(): object;
  /** What is in view and under the marker, for a box whose coordinates would mean nothing to a reader. */
  summary?(): string;

  get name(): string {
    return this.current.name;
  }

  /** Whether part of the window is following the marker. */
  get midEdit(): boolean {
    return false;
  }

  /** From a channel or x of the current dataset to the box's x, which differ where spectra overlap by energy. */
  fromOwn(value: number): number {
    return value;
  }

  toOwn(coordinate: number): number {
    return coordinate;
  }

  /** What is in view along an axis. */
  shown(axis: AxisName): Interval {
    return this.view.region[axis] ?? this.ruler(axis).whole;
  }

  change(view: Partial<BoxView>): void {
    this.view = { ...this.view, ...view };
  }
}

/** How OPEN and layouts make a kind of box. */
export interface BoxKind {
  shows: readonly Kind[];
  create: (dataset: Dataset) => Box;
}

export const MAX_MARKERS = 200;

export const RING_LENGTH = 16;
