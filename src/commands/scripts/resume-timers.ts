// What becomes of the crew's timers when the engine starts. Nothing is ever run late to catch up.
import { type Caller, isViewer, whyLacks } from '../../access/caller.js';
import { describeError, UserError } from '../../common/errors.js';
import { UNWATCHED } from '../../common/task.js';
import { HOUR_MS } from '../../common/units.js';
import { counted } from '../../common/words.js';
import type { Engine } from '../../engine/engine.js';
import { isConsolePort } from '../../engine/site/ports.js';
import type { StoredTimer } from '../../engine/stored-timers.js';
import { STORED_PERIOD_MS, Timer } from '../../scripting/timer.js';
import { resumedTiming } from '../../scripting/timing.js';
import type { Context } from '../core/context.js';
import { perform } from '../core/perform.js';
import { loginFrom, unattended } from './unattended.js';

type Commands = Pick<Context, 'builtIn' | 'drawText'>;

/** Call it before any port opens. */
export function resumeTimers(engine: Engine, commands: Commands): void {
  const { storedTimers } = engine;
  let resumed = 0;
  for (const timer of storedTimers.all()) {
    if (timer.begun) {
      storedTimers.log(timer, 'was running when the engine stopped, and is not run again');
      storedTimers.remove(timer.job);
      continue;
    }
    try {
      resume(timer, engine, commands);
      resumed++;
    } catch (error) {
      storedTimers.warn(timer, `cancelled, as ${describeError(error)}`);
      storedTimers.remove(timer.job);
    }
  }
  if (resumed > 0) engine.bootNotes.push(`JOBS lists ${counted(resumed, 'timer')} from before this start`);
}

/** Throws the reason why it cannot go on. */
function resume(timer: StoredTimer, engine: Engine, commands: Commands): void {
  const { job, line, yes, login, dueMs, periodMs } = timer;
  const { site, storedTimers } = engine;
  if (timer.driver !== site.io.driver) throw new UserError(`the driver is now "${site.io.driver}"`);
  const caller = callerNow(timer.caller, engine);
  const [name = ''] = line.split(/\s/, 1);
  const command = commands.builtIn.find((each) => each.name === name);
  if (!command) throw new UserError(`there is no command ${name} now`);
  const barred = whyLacks(command.privilege, caller);
  if (barred) throw new UserError(barred);
  // Whoever has started the engine wants it to run.
  if (name === 'HALT') throw new UserError('a timed HALT is not kept after a restart');
  const lateMs = engine.autofill.nowMs() - dueMs;
  if (lateMs >= 0 && periodMs === null) throw new UserError('it fell due while the engine was stopped');

  const context = { ...UNWATCHED, ...commands, ...loginFrom(login, site), engine, caller };
  const order = { line, yes, login, needsLogin: false, resumes: job };
  new Timer(resumedTiming(timer, context), order, context, { perform, unattended });
  context.workspace.emit('closed');
  if (periodMs === null || lateMs < 0) storedTimers.log(timer, 'resumed');
  else if (periodMs < STORED_PERIOD_MS) storedTimers.log(timer, 'resumed, without any runs that fell due meanwhile');
  else {
    const what = `resumed, without ${counted(1 + Math.floor(lateMs / periodMs), 'run')} that fell due meanwhile`;
    // One that comes often soon makes up for it.
    storedTimers[periodMs >= HOUR_MS ? 'warn' : 'log'](timer, what);
  }
}

/** With the rights that the users file and the site file give today. */
function callerNow(caller: Caller, { site, users }: Engine): Caller {
  if (!caller.hasAccount) return caller;
  const group = users.find(caller.user)?.group;
  if (group === undefined) throw new UserError(`the account ${caller.user} was removed`);
  if (isViewer({ group })) throw new UserError(`the account ${caller.user} was moved to group ${group}`);
  if (!isConsolePort(caller.port, site)) throw new UserError(`${caller.port} is no longer a console`);
  return { ...caller, group };
}
