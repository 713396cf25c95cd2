// The ways in which a peak in the data and its prediction can differ.
import type { Measured } from '../../common/measured.js';

/** In standard deviations. A matrix has thousands of places at which noise could pass a lower mark. */
export const TO_NAME = 5;
/** What is under this part of the other counts as nothing. */
const NOTHING = 0.15;

/** `unpredicted` is in the data and not in the scheme, and `absent` is the reverse. The others say how the data differ. */
export type MisfitKind = 'unpredicted' | 'absent' | 'stronger' | 'weaker';

export function misfitKind([observed]: Measured, predicted: number): MisfitKind {
  if (observed > predicted) return predicted < NOTHING * observed ? 'unpredicted' : 'stronger';
  return observed < NOTHING * predicted ? 'absent' : 'weaker';
}

export const MISFIT_WORDS: Record<MisfitKind, string> = {
  unpredicted: 'not predicted',
  absent: 'predicted but absent',
  stronger: 'stronger than predicted',
  weaker: 'weaker than predicted',
};
