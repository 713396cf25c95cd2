import { type Alarm, alarmIds, isFault } from '../../autofill/alarms/alarm.js';
import { describePositions } from '../../autofill/positions.js';
import { counted, printable, shortened } from '../../common/words.js';
import type { AlertBatch } from './channel.js';
import type { AlertMessage } from './history.js';
import { minuteText } from './message.js';

const MAX_LENGTHS = { site: 40, subject: 160 };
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
    `Site:  ${latest.site}${latest.simulated ? ' (SIMULATED: no real valve or detector)' : ''}`,
    `State: ${latest.state}`,
    `Time:  ${minuteText(latest.time)} (UTC${latest.time.slice(19)})`,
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

function headline({ event, raised, cleared, standing }: AlertMessage): string {
  if (event === 'test') return 'test of the alerts';
  if (event === 'stopping') return 'the engine is stopping, and fills with it';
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
  return causes.length > 0 ? [`  Likely causes: ${causes.join('; ')}`] : [];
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
