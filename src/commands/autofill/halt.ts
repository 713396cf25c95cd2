import { describeError, UserError } from '../../common/errors.js';
import { engineOf, waitFor } from '../../engine/call-context.js';
import { fillOutlook, outlookText } from '../../engine/pending-halt.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, wholeNumber } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { haltedEngines } from './halted.js';

const USUAL_MARGIN_MIN = 15;

async function stop(context: Context, hasWaited: boolean): Promise<Outcome> {
  const { user, port } = context.caller;
  const engine = engineOf(context);
  const [name, outlook] = [hasWaited ? 'HALT WAIT' : 'HALT', fillOutlook(engine.autofill)];
  const hadPlant = !engine.autofill.awaitsTakeover;
  // The usual entry is made after a command, when this one has closed the logbook.
  engine.logbook.add('command', name, context.caller);
  haltedEngines.add(engine);
  const troubles = [...(await engine.stop(`${name} by ${user} on ${port}`))];
  if (engine.store.unsaved) troubles.push(engine.store.unsaved);
  if (troubles.length > 0) throw new UserError(`The engine has stopped, but ${troubles.join('; ')}`);
  if (!hadPlant) return message('The engine has stopped. It had not taken over the plant, and moved no valve.');
  const stopped = 'The engine has stopped, with every valve shut.';
  return hasWaited ? message(`${stopped} ${outlookText(outlook)}`, outlook) : message(stopped);
}

function stopWhenClear(context: Context, marginMin: number): Outcome | Promise<Outcome> {
  const { pendingHalt, autofill, siteState, logbook } = engineOf(context);
  const { caller, workspace, signal } = context;
  if (pendingHalt.order)
    throw new UserError(`${pendingHalt.order.user} has given HALT WAIT already: HALT CANCEL takes it back`);
  if (pendingHalt.isClear(marginMin)) return stop(context, true);
  const stopped = new Promise<Outcome>((resolve, reject) => {
    pendingHalt.begin({
      user: caller.user,
      marginMin,
      onClear: () => resolve(stop(context, true)),
      onDropped: (reason) => reject(new UserError(`HALT WAIT was ${reason}`)),
    });
  });
  const outlook = fillOutlook(autofill);
  const news = `The engine stops once no fill is running or due within ${marginMin} min. ${outlookText(outlook)}`;
  siteState.announce(`${caller.user} gave HALT WAIT. ${news}`, workspace);
  if (workspace.hasScreen) {
    stopped.catch((error: unknown) => autofill.stopping && workspace.emit('news', describeError(error), 'error'));
    return message(`${news} HALT CANCEL takes it back.`, { pending: true, ...outlook });
  }
  // A shell goes on to its next command, such as an upgrade, so it waits here. If it goes, nobody would start the engine again.
  logbook.add('command', `HALT WAIT -> ${news}`, caller);
  const { order } = pendingHalt;
  signal.addEventListener('abort', () => {
    if (pendingHalt.order === order) pendingHalt.drop('cancelled, as its caller went away');
  });
  return waitFor(stopped, context);
}

function cancel(context: Context): Outcome {
  const { pendingHalt, siteState } = engineOf(context);
  if (!pendingHalt.order) throw new UserError('No HALT is waiting');
  const reason = `cancelled by ${context.caller.user}`;
  pendingHalt.drop(reason);
  siteState.announce(`HALT WAIT was ${reason}, and the engine goes on.`, context.workspace);
  return message('HALT WAIT is cancelled, and the engine goes on.');
}

function check(context: Context, marginMin: number): Outcome {
  const { pendingHalt, autofill } = engineOf(context);
  const [{ order }, outlook] = [pendingHalt, fillOutlook(autofill)];
  const verdict = order
    ? `${order.user} has given HALT WAIT.`
    : pendingHalt.isClear(marginMin)
      ? 'HALT WAIT would stop at once.'
      : `HALT WAIT would wait until no fill is running or due within ${marginMin} min.`;
  return message(`${outlookText(outlook)} ${verdict}`, { pending: order !== undefined, ...outlook });
}

export const halt = defineCommand({
  spelling: 'HALT',
  menus: ['ADMIN'],
  summary: 'Shut every valve and stop the engine, now or between fills',
  needs: 'engine',
  privilege: 'intervene',
  params: { when: optional(keyword('WAIT', 'CHECK', 'CANCEL')), margin: option(wholeNumber('minutes', 1, 1440)) },
  confirm({ when, margin }) {
    if (margin !== undefined && when !== 'WAIT' && when !== 'CHECK')
      throw new UserError('margin= goes with HALT WAIT or HALT CHECK');
    if (when === 'CHECK' || when === 'CANCEL') return undefined;
    return `Stop the engine${when ? ' between fills' : ''}? Nothing will be filled until it is started again.`;
  },
  run({ when, margin = USUAL_MARGIN_MIN }, context) {
    if (when === 'WAIT') return stopWhenClear(context, margin);
    if (when === 'CHECK') return check(context, margin);
    return when === 'CANCEL' ? cancel(context) : stop(context, false);
  },
});
