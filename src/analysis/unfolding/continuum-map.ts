// Moves the continuum of one line to another energy, so that its Compton edge and backscatter peak go where they must.
import { at } from '../../common/collections.js';
import { ELECTRON_KEV, type LineParts } from './line-parts.js';
import { countsBelow, type Piece } from './profile.js';

/** What is left of a gamma ray that has scattered straight back. */
export const backscatterKev = (kev: number): number => kev / (1 + (2 * kev) / ELECTRON_KEV);
export const comptonEdgeKev = (kev: number): number => kev - backscatterKev(kev);

/** X-rays and the threshold stay where they are, up to this part of the backscatter peak's energy. */
const FIXED_PART = 0.6;
/** The shape within this distance of the edge or the backscatter peak moves with it, and is not stretched. */
const SHOULDER_KEV = 60;
/** Two landmarks are not both used if what lies between would be stretched by more than this. */
const MAX_STRETCH = 20;

type Landmark = [from: number, to: number];

/** In order of energy. Where two would cross, as the edge and the backscatter do at 255 keV, the more important stays. */
function landmarksFor({ kev: own, continuum }: LineParts, kev: number, peak: Piece): Landmark[] {
  const both = (place: (energy: number) => number): Landmark => [place(own), place(kev)];
  const [edge, back] = [both(comptonEdgeKev), both(backscatterKev)];
  const shoulder = Math.min(SHOULDER_KEV, Math.abs(edge[0] - back[0]) / 3, Math.abs(edge[1] - back[1]) / 3);
  const fixed = FIXED_PART * Math.min(...back, ...edge);
  const start = Math.min(0, continuum.startKev);
  const kept: Landmark[] = [
    [start, start],
    [peak.from.high, peak.to.high],
  ];
  const wanted: Landmark[] = [
    [peak.from.low, peak.to.low],
    edge,
    back,
    both(() => fixed),
    both((energy) => comptonEdgeKev(energy) - shoulder),
    both((energy) => backscatterKev(energy) + shoulder),
  ];
  const fits = (low: Landmark, high: Landmark): boolean => {
    const [from, to] = [high[0] - low[0], high[1] - low[1]];
    return from > 0 && to > 0 && from < MAX_STRETCH * to && to < MAX_STRETCH * from;
  };
  for (const landmark of wanted) {
    const place = kept.findIndex(([from]) => from > landmark[0]);
    if (place > 0 && fits(at(kept, place - 1), landmark) && fits(landmark, at(kept, place)))
      kept.splice(place, 0, landmark);
  }
  return kept;
}

/** The line's continuum for a gamma ray of `kev`, scaled to hold `area`. `peak` is how its own peak moves. */
export function movedContinuum(line: LineParts, kev: number, peak: Piece, area: number): Piece[] {
  const { continuum: profile } = line;
  const landmarks = landmarksFor(line, kev, peak);
  const edge = comptonEdgeKev(line.kev);
  const pieces = landmarks.slice(1).flatMap(([fromHigh, toHigh], index): Piece[] => {
    const [fromLow, toLow] = at(landmarks, index);
    if (!(fromHigh > fromLow && toHigh > toLow)) return [];
    // Under the edge all heights change alike, or each landmark would leave a step. What lies above it keeps its share.
    const factor = fromHigh <= edge ? ((toHigh - toLow) / (fromHigh - fromLow)) * (edge / comptonEdgeKev(kev)) : 1;
    return [{ profile, from: { low: fromLow, high: fromHigh }, to: { low: toLow, high: toHigh }, factor }];
  });
  const total = pieces.reduce(
    (sum, { from, factor }) => sum + factor * (countsBelow(profile, from.high) - countsBelow(profile, from.low)),
    0,
  );
  return total > 0 ? pieces.map((piece) => ({ ...piece, factor: (piece.factor * area) / total })) : [];
}
