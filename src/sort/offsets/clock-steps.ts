// A format may count in ps while the digitiser steps by ns, and each of those steps would look like a peak.
import { at } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import { fullestWindow } from './peak.js';
import type { Times } from './times.js';

const HITS_TRIED = 1000;
const LONGEST_STEP_PS = 1e6;
/** The sampling periods of digitisers. */
const USUAL_STEPS_PS = [16_000, 10_000, 8000, 4000, 2000, 1000];
const SAME_PHASE_PS = 20;
const LEAST_SHARE_ON_STEPS = 0.1;

/** Turns the ticks into ps, and puts each at a random place within its step. */
export function spreadOverSteps(ticks: Float64Array, tickPs: number, random: Random): Times {
  const first = ticks.slice(0, HITS_TRIED);
  const exactPs = exactStepOf(first, tickPs);
  const stepPs = USUAL_STEPS_PS.find((step) => step > exactPs && crowdOnto(first, tickPs, step)) ?? exactPs;
  for (let hit = 0, shift = 0; hit < ticks.length; hit++) {
    // Each second shift undoes the first, which leaves the mean of a short run where it was.
    shift = hit % 2 === 0 ? (random.next() - 0.5) * stepPs : -shift;
    ticks[hit] = (ticks[hit] ?? 0) * tickPs + shift;
  }
  return { times: ticks.sort(), stepPs };
}

/** The greatest common divisor of the gaps, unless most of its multiples have a hit, which makes it a pulser's period. */
function exactStepOf(ticks: Float64Array, tickPs: number): number {
  const last = ticks.length - 1;
  if (last < 1) return tickPs;
  let step = 0;
  for (let hit = 0; hit < last; hit++) {
    for (let gap = Math.abs(at(ticks, hit + 1) - at(ticks, hit)); gap > 0;) [step, gap] = [gap, step % gap];
  }
  const isStep = step * tickPs <= LONGEST_STEP_PS && at(ticks, last) - at(ticks, 0) > 1.5 * last * step;
  return isStep ? step * tickPs : tickPs;
}

/** Whether many times share one phase of a step, as when the fine time between two samples is often not found. */
function crowdOnto(ticks: Float64Array, tickPs: number, stepPs: number): boolean {
  const step = stepPs / tickPs;
  if (!Number.isInteger(step)) return false;
  const phases = ticks.map((tick) => (((tick % step) + step) % step) / step).sort();
  const sumOver = (part: (angle: number) => number): number =>
    phases.reduce((sum, phase) => sum + part(2 * Math.PI * phase), 0);
  const least = LEAST_SHARE_ON_STEPS * ticks.length + 2.5 * Math.sqrt(ticks.length);
  const twoTurns = Float64Array.of(...phases, ...phases.map((phase) => phase + 1));
  // A pulser that is locked to the clock has one phase too, but its jitter spreads it.
  const { count } = fullestWindow(twoTurns, SAME_PHASE_PS / stepPs, { low: 0, high: 2 });
  return count > least && Math.hypot(sumOver(Math.cos), sumOver(Math.sin)) > least;
}
