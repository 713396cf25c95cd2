import { UserError } from '../common/errors.js';
import { type DetectorConfig, LAST_POSITION, MANIFOLD_LETTERS } from './config/array.js';

type Placed = Pick<DetectorConfig, 'position' | 'present' | 'manifold'>;

export interface Selection {
  positions: number[];
  /** Written as a manifold, set, range or ALL, which calls for confirmation even if it holds one detector. */
  multiple: boolean;
}

export function parsePosition(text: string): number {
  const position = /^\d+$/.test(text) ? Number(text) : NaN;
  if (position >= 1 && position <= LAST_POSITION) return position;
  throw new UserError(`"${text}" is not a position (1-${LAST_POSITION})`);
}

/** The index of the manifold that a letter names, or undefined if it names none. */
export function parseManifold(text: string): number | undefined {
  const index = text.length === 1 ? MANIFOLD_LETTERS.indexOf(text.toUpperCase()) : -1;
  return index < 0 ? undefined : index;
}

/** Reads `12`, `C`, `23-34`, `A-C`, `ALL`, or several of them joined by commas. Empty positions in a group are left out. */
export function selectPositions(text: string, detectors: readonly Placed[]): Selection {
  const present = detectors.filter((detector) => detector.present);
  const positions = text.split(',').flatMap((part) => {
    const chosen = present.filter(matcher(part, text));
    if (chosen.length === 0) throw new UserError(`There is no detector ${whereIs(part)}`);
    return chosen.map((detector) => detector.position);
  });
  return { positions: [...new Set(positions)].sort((a, b) => a - b), multiple: !/^\d+$/.test(text) };
}

function whereIs(part: string): string {
  if (part.toUpperCase() === 'ALL') return 'in the array';
  return /^\d/.test(part) ? `at position ${part}` : `on manifold ${part.toUpperCase()}`;
}

function matcher(part: string, whole: string): (detector: Placed) => boolean {
  if (part.toUpperCase() === 'ALL') return () => true;
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? /^([a-l])(?:-([a-l]))?$/i.exec(part) ?? [];
  if (first === undefined || last === undefined) {
    throw new UserError(`"${part || whole}" is not a position (1-${LAST_POSITION}), manifold (A-L) or ALL`);
  }
  const byManifold = parseManifold(first) !== undefined;
  const [low, high] = [parseManifold(first) ?? parsePosition(first), parseManifold(last) ?? parsePosition(last)];
  if (low > high) throw new UserError(`The range ${part} runs backwards`);
  return ({ manifold, position }) =>
    (byManifold ? manifold : position) >= low && (byManifold ? manifold : position) <= high;
}

/** `1-5,9`, which `selectPositions` reads back. */
export function describePositions(positions: readonly number[]): string {
  const runs: number[][] = [];
  for (const position of positions.toSorted((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.at(-1) === position - 1) run.push(position);
    else runs.push([position]);
  }
  return runs.map((run) => (run.length > 2 ? [run[0], run.at(-1)].join('-') : run.join(','))).join(',');
}
