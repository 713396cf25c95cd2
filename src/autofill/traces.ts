import { SECOND_MS } from '../common/units.js';
import type { CycleState } from './cycle/state.js';
import { has, Status } from './cycle/status.js';

/** Sensor readings through a fill: seconds since the valve opened, and millivolts. */
export type Trace = [seconds: number, mv: number][];

const MAX_POINTS = 64;
const MIN_STEP_S = 0.1;

/** Keeps the sensor trace of each open valve, thinning it as the fill goes on so that it never outgrows a screen. */
export class TraceRecorder {
  private readonly open = new Map<number, { sinceMonoMs: number; spacingS: number; points: Trace }>();

  sample({ detectors, time }: CycleState): void {
    for (const detector of detectors) {
      if (!has(detector, Status.FILLING) || detector.mv === null) continue;
      let trace = this.open.get(detector.config.position);
      if (!trace) {
        trace = { sinceMonoMs: detector.movedMonoMs, spacingS: MIN_STEP_S, points: [] };
        this.open.set(detector.config.position, trace);
      }
      const seconds = Math.round((10 * (time.monoMs - trace.sinceMonoMs)) / SECOND_MS) / 10;
      if (seconds - (trace.points.at(-1)?.[0] ?? -Infinity) >= trace.spacingS)
        trace.points.push([seconds, detector.mv]);
      if (trace.points.length >= MAX_POINTS) {
        trace.points = trace.points.filter((_, index) => index % 2 === 0);
        trace.spacingS = seconds / trace.points.length;
      }
    }
  }

  /** The trace of a fill that has just ended with this reading. */
  take(position: number, durationS: number, mv: number | null): Trace {
    const points = this.open.get(position)?.points ?? [];
    this.open.delete(position);
    return points.length > 0 && mv !== null ? [...points, [durationS, mv]] : points;
  }
}
