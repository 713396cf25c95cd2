import type { SpyReport } from '../../engine/status/spy-types.js';
import type { SortSummary } from '../../sort/summary.js';

export interface SortResults {
  sort: SortSummary;
  spy: SpyReport;
}

declare module '../../syntax/outcome.js' {
  interface Results extends SortResults {}
}
