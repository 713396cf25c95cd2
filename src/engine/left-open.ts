// Valves that the last run may have left open, on modules that the site file no longer names.
import { isDeepStrictEqual } from 'node:util';
import { type Alarm, alarmAbout } from '../autofill/alarms/alarm.js';
import type { Database } from '../autofill/cycle/state.js';
import type { ModbusPlan } from '../autofill/io/modbus/plan.js';
import type { Timers } from '../common/timers.js';
import { parseToml } from '../common/toml.js';
import { hasOpenValve } from './configuration.js';
import type { Launch } from './controller-link.js';
import { describeThisEngine } from './lock.js';
import { WORK_FILES } from './site/paths.js';
import { checkSite, type Site } from './site/site.js';
import { Supervisor } from './supervisor.js';
import { claimValves } from './valve-claim.js';

/** The site and the database as the last run had them. */
export interface LeftOpen {
  site: Site;
  io: ModbusPlan;
  saved: Database;
}

export function valvesLeftOpen({ directory, io }: Site, lastGood: string, saved: Database): LeftOpen | undefined {
  if (!hasOpenValve(saved)) return undefined;
  const checked = checkSite(directory, parseToml(lastGood, WORK_FILES.site));
  if (!('site' in checked) || checked.site.io.driver !== 'modbus') return undefined;
  const relaysOf = (plan: Site['io']): unknown =>
    plan.driver === 'modbus' && plan.cards.filter(({ kind }) => kind === 'relay');
  const moved = !isDeepStrictEqual(relaysOf(checked.site.io), relaysOf(io));
  return moved ? { site: checked.site, io: checked.site.io, saved } : undefined;
}

/** Resolves to an alarm if any of them may still be open. */
export async function shutValvesLeftOpen(
  { site, io, saved }: LeftOpen,
  launch: Launch,
  timers: Timers,
): Promise<Alarm | undefined> {
  // If another engine has those modules now, it has shut them.
  const release = await claimValves(io, describeThisEngine(site.directory)).catch(() => undefined);
  if (!release) return undefined;
  const unheard = { onReport: () => undefined, onDown: () => undefined };
  const supervisor = new Supervisor({
    settings: site.settings,
    launch,
    timers,
    plan: () => ({ saved, io }),
    ...unheard,
  });
  const stuck = await supervisor.rescue();
  release();
  if (stuck.length === 0) return undefined;
  const text = `the engine last stopped during a fill, on modules that the site no longer names: ${stuck.join('; ')}`;
  return alarmAbout('OUTPUT', 'left open', 'FILL_ERR', text, [
    'those valves, and see that they are shut. Then give ACK',
  ]);
}
