// Where a scheme's transitions lie on an axis of a matrix, and how well they are detected there.
import { UserError } from '../../common/errors.js';
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import type { ResolvedScheme } from '../../nuclides/scheme/resolved.js';
import { curveOf, extrapolationError } from '../../spectra/efficiency.js';
import { energiesOf, type EnergyScale } from '../../spectra/energy-axis.js';
import type { Axis } from '../../spectra/items.js';
import type { Term } from '../gates/banded-fit.js';
import { heightAt, type Line, LINE_REACH } from '../gates/line.js';
import { fwhmAt, type Projection } from '../gates/projection.js';

/** `channel` counts from the axis's first. */
export type Place = Omit<Line, 'area'>;

export interface SchemeLine extends Place {
  /** Its index in the scheme. */
  transition: number;
  /** 1 if the axis has none. */
  efficiency: number;
  /** Where the efficiency was read, in keV or channels. */
  readAt: number;
  /** As a part of the efficiency: what it may be off by, outside the curve's points. */
  beyond: number;
  /** Its Compton edge, and the part of its own area that a false peak there may have. */
  edge: Place & { part: number };
}

/**
 * A Compton edge is as sharp as a line, and has its own line's coincidences, which no smooth background allows for. The
 * step is about `size` times the line's area over the edge's energy, and it disturbs peaks so many FWHM `below` and `above`.
 */
const EDGE = { size: 0.4, below: 10, above: 5 };

export const isNearEdge = ({ edge }: SchemeLine, channel: number): boolean =>
  channel >= edge.channel - EDGE.below * edge.fwhm && channel <= edge.channel + EDGE.above * edge.fwhm;

function edgeOf(kev: number, projection: Projection, energies: EnergyScale): SchemeLine['edge'] {
  const edgeKev = kev / (1 + ELECTRON_MASS_KEV / (2 * kev));
  const place = energies.coordinateAt(edgeKev);
  const fwhm = fwhmAt(projection, place);
  const part = (EDGE.size * (energies.kevAt(place + fwhm) - edgeKev)) / edgeKev;
  return { channel: place - projection.axis.first, fwhm, part: Math.min(EDGE.size, part) };
}

export function energyScale(axis: Axis): EnergyScale {
  const energies = energiesOf(axis);
  if (!energies) throw new UserError('The matrix has no energy calibration, which a level scheme needs');
  return energies;
}

/** Leaves out a transition that has no energy, or that lies beyond the counts or the efficiency. */
export function schemeLines({ transitions }: ResolvedScheme, projection: Projection): SchemeLine[] {
  const { axis, counts } = projection;
  const [energies, curve] = [energyScale(axis), axis.efficiency && curveOf(axis.efficiency)];
  const [low, high] = [counts.findIndex((count) => count > 0), counts.findLastIndex((count) => count > 0)];
  return transitions.flatMap(({ kev }, transition) => {
    if (kev === null) return [];
    const place = energies.coordinateAt(kev);
    const [channel, readAt] = [place - axis.first, axis.efficiency?.against === 'channel' ? place : kev];
    const efficiency = curve ? curve(readAt) : 1;
    if (!(channel >= low && channel <= high && efficiency > 0 && efficiency < Infinity)) return [];
    const beyond = axis.efficiency ? extrapolationError(axis.efficiency, readAt) : 0;
    return {
      transition,
      channel,
      fwhm: fwhmAt(projection, place),
      efficiency,
      readAt,
      beyond,
      edge: edgeOf(kev, projection, energies),
    };
  });
}

/** A line of unit area, as far as it lies from `low` up to but not including `high`. */
export function shapeOf({ channel, fwhm }: Place, low: number, high: number): Term {
  const start = Math.max(low, Math.ceil(channel - LINE_REACH * fwhm));
  const end = Math.min(high, Math.floor(channel + LINE_REACH * fwhm) + 1);
  const unit = { channel, fwhm, area: 1 };
  return { start, slopes: new Float64Array(Math.max(0, end - start)).map((_, index) => heightAt(unit, start + index)) };
}
