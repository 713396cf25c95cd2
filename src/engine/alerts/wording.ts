import { type Alarm, alarmIds, byUrgency, isAboutData, isFault } from '../../autofill/alarms/alarm.js';
import { describePositions } from '../../autofill/positions.js';
import { counted, printable, shortened } from '../../common/words.js';
import { minuteText } from '../../common/zone.js';
import type { AlertBatch } from './channel.js';
import type { AlertMessage } from './history.js';

const MAX_LENGTHS = { site: 40, subject: 160, line: 300 };
const CLEARED_CAVEAT =
  'An alarm also ends when a new fill begins, or on CLEAR or AVOID. That is no proof of a good fill.';

export function subjectOf({ latest, earlier }: AlertBatch): string {
  const site = `${latest.simulated ? 'SIMULATED ' : ''}${shortened(latest.site, MAX_LENGTHS.site)}`;
  const delayed = earlier.length > 0 ? ` (with ${counted(earlier.length, 'delayed message')})` : '';
  // The state is OK after a mere CLEAR, and in a subject that would read as a good fill.
  const state = latest.state === 'OK' ? '' : ` ${latest.state}`;
  return shortened(printable(`${site}${state}${delayed}: ${headline(latest)}`), MAX_LENGTHS.subject);
}

export function bodyOf({ latest, earlier, dropped }: AlertBatch): string {
  const lines = [
    ...latest.notes.flatMap((note) => [note, '']),
    ...changeLines(latest),
    ...section('Still standing', olderAlarms(latest).flatMap(standingLines)),
    ...siteLines(latest),
    '',
    ...earlier
      .toReversed()
      .flatMap((old) => [
        `Delayed message of ${minuteText(old.time)}, in state ${old.state}: ${headline(old)}`,
        ...old.notes,
        '',
        ...changeLines(old),
      ]),
    ...(dropped > 0 ? [`${counted(dropped, 'older message')} could not be kept: see the LOG tab.`] : []),
  ];
  return `${lines.map(printable).join('\n').trimEnd()}\n`;
}

/** The whole body if it fits. If not, the alarms are listed briefly, and the least urgent are left out. */
export function fittedBody(batch: AlertBatch, fits: (body: string) => boolean): string {
  const whole = bodyOf(batch);
  if (fits(whole)) return whole;
  const alarms = briefAlarmLines(batch);
  const bodyWith = (count: number): string => {
    const omitted = count < alarms.length ? `, and leaves out ${counted(alarms.length - count, 'more alarm')}` : '';
    const lines = [
      ...batch.latest.notes,
      ...alarms.slice(0, count),
      '',
      ...siteLines(batch.latest),
      `This message is cut to fit${omitted}: see the LOG tab.`,
    ];
    return `${lines.map((text) => shortened(printable(text), MAX_LENGTHS.line)).join('\n')}\n`;
  };
  let count = 0;
  while (count < alarms.length && fits(bodyWith(count + 1))) count++;
  return bodyWith(count);
}

/** Faults come before warnings. Within each, what stands comes before what has ended, and news before old news. */
function briefAlarmLines({ latest, earlier }: AlertBatch): string[] {
  const messages = [latest, ...earlier.toReversed()];
  const raised = messages.flatMap((message) => message.raised);
  const raisedIds = new Set(raised.flatMap(alarmIds));
  const isNew = (alarm: Alarm): number => Number(alarmIds(alarm).some((id) => raisedIds.has(id)));
  const standing = latest.standing
    .toSorted((a, b) => byUrgency(a, b) || isNew(b) - isNew(a))
    .map((alarm) => ({
      alarm,
      text: standingLines(alarm)
        .map((text) => text.trim())
        .join('. '),
    }));
  const told = new Set(latest.standing.flatMap(alarmIds));
  const untold = (alarm: Alarm, wording: (rest: Alarm) => string): { alarm: Alarm; text: string }[] => {
    const ids = alarmIds(alarm);
    if (ids.every((id) => told.has(id))) return [];
    const positions = alarm.positions.filter((_, index) => !told.has(ids[index] ?? ''));
    for (const id of ids) told.add(id);
    return [{ alarm, text: wording({ ...alarm, positions }) }];
  };
  const ended = (alarm: Alarm): string =>
    `No longer raised${alarm.positions.length > 0 ? ', which is no proof of a good fill' : ''}: ${line(alarm)}`;
  const others = [
    ...messages.flatMap(({ cleared }) => cleared).flatMap((alarm) => untold(alarm, ended)),
    ...raised.flatMap((alarm) => untold(alarm, (rest) => `Raised at ${minuteText(alarm.since)}: ${line(rest)}`)),
  ];
  const rank = ({ alarm }: { alarm: Alarm }): number => Number(!isFault(alarm)) + Number(isAboutData(alarm));
  return [...standing, ...others].sort((a, b) => rank(a) - rank(b)).map(({ text }) => text);
}

function siteLines({ site, simulated, state, time }: AlertMessage): string[] {
  return [
    `Site:  ${site}${simulated ? ' (SIMULATED: no real valve or detector)' : ''}`,
    `State: ${state}`,
    `Time:  ${minuteText(time)} (UTC${time.slice(19)})`,
  ];
}

function headline({ event, raised, cleared, standing }: AlertMessage): string {
  if (event === 'test') return 'test of the alerts';
  if (event === 'stopping') return 'the engine is stopping, and so are the fills';
  if (event === 'started') return 'the engine has started again';
  if (event === 'reminder')
    return `not acknowledged: ${firstOf(standing.filter((alarm) => isFault(alarm) && !alarm.acknowledged))}`;
  return raised.length > 0 ? firstOf(raised) : `no longer raised: ${firstOf(cleared)}`;
}

function firstOf([first, ...others]: readonly Alarm[]): string {
  return `${first ? line(first) : ''}${others.length > 0 ? ` (and ${others.length} more)` : ''}`;
}

function line({ positions, text }: Alarm): string {
  if (positions.length === 0) return text;
  return `${positions.length > 1 ? 'positions' : 'position'} ${describePositions(positions)}: ${text}`;
}

function causeLines({ causes }: Alarm): string[] {
  return causes.length > 0 ? [`  Look at: ${causes.join('; ')}`] : [];
}

function standingLines(alarm: AlertMessage['standing'][number]): string[] {
  const lead = `${alarm.state} ${line(alarm)}`;
  return alarm.acknowledged ? [`${lead} (acknowledged)`] : [lead, ...causeLines(alarm)];
}

function changeLines({ raised, cleared }: AlertMessage): string[] {
  return [
    ...section(
      'Raised',
      raised.flatMap((alarm) => [
        `${alarm.state} ${line(alarm)}`,
        `  ${alarm.times > 1 ? `Raised ${alarm.times} times since` : 'Raised at'} ${minuteText(alarm.since)}`,
        ...causeLines(alarm),
      ]),
    ),
    ...section('No longer raised', [
      ...cleared.flatMap((alarm) => [line(alarm), ...(alarm.now ? [`  Now: ${alarm.now}`] : [])]),
      ...(cleared.some((alarm) => alarm.positions.length > 0) ? [CLEARED_CAVEAT] : []),
    ]),
  ];
}

function olderAlarms({ raised, standing }: AlertMessage): AlertMessage['standing'] {
  const told = new Set(raised.flatMap(alarmIds));
  return standing.filter((alarm) => alarmIds(alarm).some((id) => !told.has(id)));
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [`${title}:`, ...lines.map((text) => `  ${text}`), ''] : [];
}
