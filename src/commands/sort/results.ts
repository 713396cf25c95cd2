import type { SortSummary } from '../../sort/summary.js';

export interface SortResults {
  sort: SortSummary;
}
