import { presentDetectors } from '../../../autofill/cycle/state.js';
import { describePositions } from '../../../autofill/positions.js';
import { proposeThreshold } from '../../../autofill/threshold.js';
import { UserError } from '../../../common/errors.js';
import { engineOf } from '../../../engine/call-context.js';
import { message, type Outcome } from '../../../syntax/outcome.js';
import type { Context } from '../../core/context.js';
import { noteResult } from './progress.js';

export interface ThresholdInfo {
  position: number;
  threshold_mv: number;
  gas_mv: number | null;
  liquid_mv: number | null;
  proposed_mv: number | null;
  remark: string;
}

/** A fill whose threshold was too high has no liquid on record, though a person may have seen it and given CANCEL. */
const UNSURE = 'its fill found no liquid, so the proposal is right only if you saw liquid at the end of that fill';

export function thresholdInfos(context: Context): ThresholdInfo[] {
  const { autofill, roster } = engineOf(context);
  return presentDetectors(autofill.state).map((detector) => {
    const { position, referenceMv } = detector.config;
    const fill = roster.fills(detector, { position, limit: 10 }).find(({ trace }) => trace.length > 0);
    const proposal = fill
      ? proposeThreshold(fill.trace)
      : { whyNot: `it has had no fill: UNAVOID ${position}, then FILL ${position}` };
    const known = { position, threshold_mv: referenceMv };
    if ('whyNot' in proposal)
      return { ...known, gas_mv: null, liquid_mv: null, proposed_mv: null, remark: proposal.whyNot };
    const { gasMv, liquidMv, thresholdMv } = proposal;
    const [lowMv, highMv] = autofill.settings.validMv;
    if (liquidMv < lowMv || liquidMv > highMv)
      return { ...known, gas_mv: gasMv, liquid_mv: liquidMv, proposed_mv: null, remark: 'it ended outside valid_mv' };
    return {
      ...known,
      gas_mv: gasMv,
      liquid_mv: liquidMv,
      proposed_mv: thresholdMv,
      remark: fill?.status === 'OK' ? '' : UNSURE,
    };
  });
}

export function proposals(context: Context): { position: number; mv: number }[] {
  const all = thresholdInfos(context).flatMap(({ position, proposed_mv: mv }) => (mv === null ? [] : { position, mv }));
  if (all.length === 0) throw new UserError('There is no proposal yet, and COMMISSION THRESHOLDS says why');
  return all;
}

export async function setThresholds(context: Context): Promise<Outcome> {
  const proposed = proposals(context);
  const others = thresholdInfos(context).filter((each) => each.proposed_mv === null);
  const positionsOf = (some: readonly { position: number }[]): string =>
    describePositions(some.map(({ position }) => position));
  for (const { position, mv } of proposed)
    await engineOf(context).autofill.request({
      to: 'detectors',
      positions: [position],
      action: { kind: 'threshold', mv },
    });
  const done = `Set the thresholds of ${positionsOf(proposed)}`;
  if (others.length === 0) return message(noteResult(context, 'THRESHOLDS', true, done));
  return message(`${noteResult(context, 'THRESHOLDS', false, `${done}, but ${positionsOf(others)} had no proposal`)}.`);
}
