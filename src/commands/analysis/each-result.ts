// What an analysis gives for a pattern.
import type { Results } from '../../syntax/outcome.js';

export interface EachResult {
  /** The pattern. */
  name: string;
  /** The kind of the results, each of which is what the command gives for one spectrum. */
  view: keyof Results;
  results: object[];
  failed: { name: string; error: string }[];
  passed_over: string[];
  /** All that the results warn of, and what was left out. */
  warnings: string[];
}

declare module '../../syntax/outcome.js' {
  interface Results {
    each: EachResult;
  }
}
