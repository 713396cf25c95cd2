import { type Database, type Detector, presentDetectors } from '../autofill/cycle/state.js';
import { wrapIndex } from '../common/collections.js';

/** A login's working manifold, and a working detector on each manifold. Detectors can be removed under it. */
export class Working {
  private manifold: number | undefined;
  private readonly positions = new Map<number, number>();

  /** Undefined only when the array is empty. */
  detector(database: Database): Detector | undefined {
    const members = presentDetectors(database, this.manifold);
    const wanted = this.manifold === undefined ? undefined : this.positions.get(this.manifold);
    return members.find(({ config }) => config.position === wanted) ?? members[0] ?? presentDetectors(database)[0];
  }

  chooseManifold(index: number): void {
    this.manifold = index;
  }

  chooseDetector({ config }: Detector): void {
    this.manifold = config.manifold;
    this.positions.set(config.manifold, config.position);
  }

  /** Passes over manifolds that have no detector. */
  stepManifold(database: Database, by: number): void {
    const inUse = database.manifolds
      .map(({ index }) => index)
      .filter((index) => presentDetectors(database, index).length > 0);
    const current = inUse.indexOf(this.detector(database)?.config.manifold ?? 0);
    this.manifold = inUse[wrapIndex(current, by, inUse.length)];
  }

  stepDetector(database: Database, by: number): void {
    const current = this.detector(database);
    if (!current) return;
    const members = presentDetectors(database, current.config.manifold);
    this.chooseDetector(members[wrapIndex(members.indexOf(current), by, members.length)] ?? current);
  }
}
