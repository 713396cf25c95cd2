import { isFault } from '../../src/autofill/alarms/alarm.js';
import type { AutofillResults } from '../../src/commands/autofill/results.js';
import { alarmLine, type PostedAlarm } from '../../src/engine/alarm-board.js';
import { clip, hanging, isNarrow, type Line, type Span, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { dayOf, toMinute } from '../text/times.js';

function label(alarm: PostedAlarm): Span {
  return isFault(alarm) ? styled('ALARM', styles.fault) : styled('WARN ', styles.warning);
}

function acknowledgementText({ acknowledged, acknowledgement }: PostedAlarm): string {
  if (!acknowledgement?.comment) return acknowledged ? ' (acknowledged)' : '';
  const { by, time, comment } = acknowledgement;
  return ` (${acknowledged ? '' : 'partly '}acknowledged by ${by} on ${dayOf(time)} at ${toMinute(time)}: ${comment})`;
}

/** However many there are, each whole but without its causes. */
export const allAlarms = (alarms: readonly PostedAlarm[], width: number): Line[] =>
  alarms.flatMap((alarm) => alarmInFull({ ...alarm, causes: [] }, width));

function alarmInFull(alarm: PostedAlarm, width: number): Line[] {
  const text = alarmLine(alarm) + acknowledgementText(alarm);
  const causes =
    alarm.causes.length > 0
      ? hanging([isNarrow(width) ? '   Look at: ' : '       Look at: '], `${alarm.causes.join('; ')}.`, width)
      : [];
  return [...hanging([' ', label(alarm), ' '], text, width), ...causes];
}

/** As much about the alarms as fits in some rows: in full, a line each, or the first few and a count of the rest. */
export function alarmsWithin(alarms: readonly PostedAlarm[], width: number, rows: number): Line[] {
  const full = alarms.flatMap((alarm) => alarmInFull(alarm, width));
  if (full.length <= rows) return full;
  // A narrow screen would cut a line before it had said what is wrong.
  const wrapped = isNarrow(width) ? allAlarms(alarms, width) : full;
  if (wrapped.length <= rows) return wrapped;
  const brief = alarms.slice(0, Math.max(1, rows)).map((alarm): Line => [' ', label(alarm), ' ', alarmLine(alarm)]);
  const more =
    alarms.length > brief.length ? ` (+${alarms.length - brief.length}${isNarrow(width) ? '' : ': SHOW ALARMS'})` : '';
  return brief.map((line, index) =>
    index < brief.length - 1 ? clip(line, width - 1) : [...clip(line, width - 1 - more.length), more],
  );
}

export const drawAlarms: View<AutofillResults['alarms']> = ({ state, alarms }, { width }) => {
  // A turned key raises no alarm, yet it holds back every fill.
  const key = state === 'MAN FILL' ? hanging([' '], 'A manual key is turned, so egam fills nothing.', width) : [];
  if (alarms.length === 0) return [...key, [' No alarms and no warnings.']];
  const faults = alarms.filter(isFault);
  const silencing = faults.some(({ acknowledged }) => !acknowledged) ? 'ACK silences the bleep. ' : '';
  const advice = hanging([' '], `${silencing}Type HELP and an alarm's words for what to do.`, width);
  return [...key, ...alarms.flatMap((alarm) => alarmInFull(alarm, width)), [], ...advice];
};
