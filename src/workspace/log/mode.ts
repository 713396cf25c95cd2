import type { Mode } from '../../engine/log/usage-statistics.js';
import type { LoginContext } from '../workspace.js';

export function modeOf({ engine, caller, workspace }: LoginContext): Mode {
  return engine?.usageStatistics.modeOf(caller.user) ?? workspace.log.mode;
}
