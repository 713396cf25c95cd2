import type { AutofillResults } from '../../src/commands/autofill/results.js';
import { printable } from '../../src/common/words.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { type Column, table } from '../text/table.js';
import { dayAndMinute } from '../text/times.js';

const NAME_WIDTH = 11;
const figure = (title: string): Column => ({ title, align: 'right' });
const advice = (text: string, width: number): Line[] => [[], ...hanging([' '], text, width)];

export const drawCommissioning: View<AutofillResults['commissioning']> = ({ steps }, { width }) => {
  const next = steps.find(({ passed }) => !passed);
  const lines = steps.flatMap(({ step, task, passed, summary, time, user }) => {
    const mark =
      passed === null ? 'to do ' : styled(passed ? 'done  ' : 'FAILED', passed ? styles.active : styles.warning);
    const text = time === null ? task : `${printable(summary ?? '')} (${printable(user ?? '')}, ${dayAndMinute(time)})`;
    return hanging([' ', mark, ' ', styled(step.padEnd(NAME_WIDTH), styles.strong)], text, width);
  });
  return [...lines, ...advice(next ? `Next, give COMMISSION ${next.step}.` : 'Every step is done.', width)];
};

const CHANNEL_COLUMNS: readonly Column[] = [
  { title: 'use', elastic: true },
  { title: 'channel' },
  { title: 'Modbus' },
  figure('raw'),
  { title: 'meaning' },
];

export const drawChannels: View<AutofillResults['channels']> = ({ channels }, { width }) => [
  ...table(
    CHANNEL_COLUMNS,
    channels.map(({ use, channel, place, raw, meaning, suspect }) => [
      printable(use),
      channel,
      place ?? '-',
      raw?.join(' ') ?? '-',
      styled(meaning, suspect ? styles.warning : styles.plain),
    ]),
    width,
  ),
  ...advice(
    'Cool each sensor and work each contact in turn, and see that the right row changes. Then give COMMISSION VALVES.',
    width,
  ),
];

const THRESHOLD_COLUMNS = ['position', 'gas, mV', 'liquid', 'threshold', 'proposed'].map(figure);

export const drawThresholds: View<AutofillResults['thresholds']> = ({ detectors }, { width }) => [
  ...table(
    THRESHOLD_COLUMNS,
    detectors.map((each) =>
      [each.position, each.gas_mv, each.liquid_mv, each.threshold_mv, each.proposed_mv].map((value) =>
        String(value ?? '-'),
      ),
    ),
    width,
  ),
  ...detectors.flatMap(({ position, remark }) =>
    remark === '' ? [] : hanging([` ${position}: `], `${remark}.`, width),
  ),
  ...advice(
    detectors.some(({ proposed_mv }) => proposed_mv !== null)
      ? 'The proposed thresholds are right if liquid really came out at the end of each fill. COMMISSION THRESHOLDS SET puts them in force.'
      : 'Watch each first fill. If liquid comes out and the valve stays open, give CANCEL.',
    width,
  ),
];
