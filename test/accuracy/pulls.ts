import { expect } from 'vitest';

export const pullOf = ([value, error]: number[], truth: number) => (value - truth) / error;
export const meanOf = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const rmsOf = (values: number[]) => Math.hypot(...values) / Math.sqrt(values.length);
export const seedsTo = (last: number) => Array.from({ length: last }, (_, index) => index + 1);

/** Prints one row of a table, and fails if the errors are far too small. */
export function reportPulls(name: string, pulls: number[], greatestRms = 1.5) {
  const [mean, rms, largest] = [meanOf(pulls), rmsOf(pulls), Math.max(...pulls.map(Math.abs))];
  console.log(
    `${name}: ${pulls.length} pulls, mean ${mean.toFixed(2)}, rms ${rms.toFixed(2)}, largest ${largest.toFixed(1)}`,
  );
  expect.soft(rms, name).toBeLessThan(greatestRms);
}
