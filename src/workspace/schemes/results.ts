import type { SchemeCheck } from '../../nuclides/scheme/verify.js';

export interface SchemeResults {
  /** `lists` is what the view shows. The result always has every row. */
  schemeCheck: SchemeCheck & { file: string; lists: 'faults' | 'all' };
}

declare module '../../syntax/outcome.js' {
  interface Results extends SchemeResults {}
}
