import { isViewer } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import type { Engine } from '../../engine/engine.js';
import { isSevere, SEVERITIES, type Severity } from '../../engine/exceptions/severity.js';
import { localTime } from '../../engine/status/autofill.js';
import { EVERY_MENU } from '../../syntax/command.js';
import { live, message, type Report } from '../../syntax/outcome.js';
import { option, required, rest, text, type Value } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import { defineTableCommand } from '../csv/table-command.js';

/** Syslog's short names and codes, and what other systems call their worst. */
const OTHER_NAMES = new Map<string, Severity>([
  ...SEVERITIES.map((name, code) => [String(code), name] as const),
  ['emerg', 'emergency'],
  ['crit', 'critical'],
  ['severe', 'critical'],
  ['fatal', 'critical'],
  ['err', 'error'],
  ['warn', 'warning'],
]);

const severityName: Value<Severity> = {
  label: 'severity',
  complete: () => SEVERITIES,
  parse(typed) {
    const word = typed.toLowerCase();
    const severity = SEVERITIES.find((name) => name === word) ?? OTHER_NAMES.get(word);
    if (severity) return severity;
    throw new UserError(`"${typed}" is not ${listed(SEVERITIES, 'or')}`);
  },
};

function exceptionsReport(engine: Engine): Report {
  const exceptions = engine.exceptions.rows.map(({ firstMs, lastMs, by, ...row }) => {
    return { time: localTime(engine, lastMs), since: localTime(engine, firstMs), ...row, ...by };
  });
  return { view: 'exceptions', result: { exceptions, dropped: engine.exceptions.dropped } };
}

export const exceptions = defineTableCommand({
  spelling: 'Exceptions',
  menus: ['LOG'],
  summary: 'List the exceptions that other systems have reported',
  needs: 'engine',
  keys: [{ key: '5', args: '', hint: '5 external', common: true }],
  params: {},
  run: (_, context) => live(() => exceptionsReport(engineOf(context))),
});

export const exception = defineCommand({
  spelling: 'EXCEPTION',
  menus: ['LOG'],
  unlisted: true,
  summary: 'Report an exception on behalf of another system',
  privateText: true,
  needs: 'engine',
  // Other systems come in by ssh, which is seldom a console. A viewer must not be able to ring every terminal.
  unavailable: ({ caller }) =>
    isViewer(caller)
      ? `EXCEPTION is for operators and privileged users, and ${caller.user} may only view: write a NOTE`
      : undefined,
  params: { severity: required(severityName), words: rest(text('text')), source: option(text('name')) },
  run({ severity, words, source }, context) {
    const { user, port } = context.caller;
    const list = engineOf(context).exceptions;
    const reported = { severity, source: source?.trim() ? source : user, text: words.join(' '), by: { user, port } };
    const row = list.raise(reported);
    const { count, flood } = row;
    if (count === 1) list.publish();
    if (isSevere(severity)) engineOf(context).alerts.reportException(row.source, row.text);
    const how = flood ? 'Counted with a flood of others' : count > 1 ? `Counted ${count} times` : 'Reported';
    return message(`${how}, as ${severity}.`, { severity, count, flood });
  },
});

export const silence = defineCommand({
  spelling: 'SILENCE',
  menus: EVERY_MENU,
  unlisted: true,
  summary: 'End the bleep and the pop-up of severe exceptions',
  needs: 'engine',
  privilege: 'operate',
  keys: [{ key: 'C-g', args: '', when: ({ engine }) => Boolean(engine?.exceptions.ringing.length) }],
  params: {},
  run(_, context) {
    const { exceptions: list, autofill } = engineOf(context);
    const silenced = list.silence();
    const done = silenced > 0 ? `${counted(silenced, 'exception')} silenced.` : 'No exception is ringing.';
    return message(autofill.board.bleeping ? `${done} A FILL ALARM still bleeps: type SHOW ALARMS to see it.` : done, {
      silenced,
    });
  },
});

export const dismiss = defineCommand({
  spelling: 'Dismiss',
  menus: ['LOG'],
  summary: 'Clear the list of exceptions. The logbook keeps them',
  needs: 'engine',
  privilege: 'operate',
  keys: [
    { key: 'x', args: '', hint: 'x clear', when: ({ workspace }) => workspace.shown.get('LOG')?.view === 'exceptions' },
  ],
  params: {},
  confirm(_, context) {
    const { length } = engineOf(context).exceptions.ringing;
    return length > 0
      ? `Clear the list for everyone, with ${counted(length, 'severe exception')} still ringing?`
      : undefined;
  },
  run(_, context) {
    const cleared = engineOf(context).exceptions.clear(context.tentative);
    return message(`${counted(cleared, 'exception')} cleared.`, { cleared });
  },
});
