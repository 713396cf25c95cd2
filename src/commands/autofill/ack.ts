import { type Alarm, isFault } from '../../autofill/alarms/alarm.js';
import { UserError } from '../../common/errors.js';
import { counted, shortened } from '../../common/words.js';
import { alarmLine } from '../../engine/alarm-board.js';
import { engineOf } from '../../engine/call-context.js';
import { localTime } from '../../engine/status/autofill.js';
import { optional, text } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { done } from './request.js';
import { freeText, positions } from './values.js';

const NAMED_AT_MOST = 3;

/** Alarms have no numbers, since a list that changes between the look and the ACK would silence the wrong one. */
function alarmsMeant(which: string, context: Context): Alarm[] {
  const { alarms } = engineOf(context).autofill.board;
  if (which.toUpperCase() === 'ALL') return alarms;
  if (/^([\d,-]+|[a-l]([,-][a-l])*)$/i.test(which)) {
    const wanted = positions.parse(which, context).positions;
    const parts = alarms.map((alarm) => ({
      ...alarm,
      positions: alarm.positions.filter((each) => wanted.includes(each)),
    }));
    const found = parts.filter((alarm) => alarm.positions.length > 0);
    if (found.length === 0) throw new UserError(`No alarm is about ${which}: give a word of the alarm, or ALL`);
    return found;
  }
  const found = alarms.filter((alarm) => ` ${alarmLine(alarm)}`.toLowerCase().includes(` ${which.toLowerCase()}`));
  if (found.length === 0)
    throw new UserError(`No alarm has "${which}" in it. Before a comment, give ALL or say which alarm`);
  if (found.length === 1) return found;
  const named = found.slice(0, NAMED_AT_MOST).map((alarm) => `"${shortened(alarmLine(alarm), 40)}"`);
  throw new UserError(
    `${found.length} alarms have "${which}" in them, so give more words of the one that you mean, in quotes: ${named.join(', ')}`,
  );
}

export const ack = defineCommand({
  spelling: 'ACk',
  menus: ['AUTOFILL', 'SPY'],
  summary: 'Silence the bleep, and leave the alarms standing',
  needs: 'engine',
  privilege: 'operate',
  privateText: true,
  params: { which: optional(text('ALL|positions|word')), comment: freeText('comment') },
  run({ which = 'ALL', comment }, context) {
    const engine = engineOf(context);
    const [{ autofill, notices }, chosen] = [engine, alarmsMeant(which, context)];
    const heard = autofill.board.acknowledge(chosen, { by: context.caller.user, time: localTime(engine), comment });
    notices.dismiss(chosen);
    autofill.review(true);
    const faults = heard.filter(isFault).length;
    const counts = Object.entries({ alarm: faults, warning: heard.length - faults });
    const what = counts.flatMap(([noun, count]) => (count > 0 ? counted(count, noun) : [])).join(' and ');
    const others = autofill.board.alarms.filter(({ acknowledged }) => !acknowledged).length;
    const nothingNew = comment !== '' && chosen.length > 0 ? 'The comment is noted' : 'No alarm is new';
    const rest = others > 0 ? `${others} more ${others > 1 ? 'wait' : 'waits'} for ACK` : 'Any new alarm bleeps again';
    const sentences = what
      ? [`${what} acknowledged`, rest]
      : others > 0
        ? ['That was acknowledged already', rest]
        : [nothingNew];
    return done(context, sentences, { acknowledged: heard.length });
  },
});
