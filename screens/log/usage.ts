import type { LogResults, UseInfo } from '../../src/workspace/log/results.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { table } from '../text/table.js';
import { dayOf } from '../text/times.js';

const MAX_ERRORS = 10;

const optionsText = ({ options }: UseInfo): string =>
  options.map(({ option, count }) => `${option} ${count}`).join(', ');

export const drawUsage: View<LogResults['usage']> = ({ since, commands }, { width }) => {
  const [only] = commands.length === 1 ? commands : [];
  const heading = (text: string): Line => [' ', styled(text, styles.strong)];
  const counts = table(
    [
      { title: 'command' },
      ...['runs', 'by script', 'failed'].map((title) => ({ title, align: 'right' as const })),
      { title: 'options', elastic: true },
    ],
    commands.map((use) => [use.name, ...[use.runs, use.scripted, use.failures].map(String), optionsText(use)]),
    width,
  );
  const errors = commands
    .flatMap((use) => use.errors.map(({ error, count }) => ({ text: `${use.name}: ${error}`, count })))
    .sort((a, b) => b.count - a.count)
    .slice(0, MAX_ERRORS)
    .flatMap(({ text, count }) => hanging([`${String(count).padStart(6)}  `], text, width));
  return [
    heading(`Use since ${dayOf(since)} ${since.slice(0, 4)}`),
    ...counts,
    ...(only?.options.length ? [[], heading('Options'), ...hanging([' '], optionsText(only), width)] : []),
    ...(errors.length > 0 ? [[], heading('Commonest errors'), ...errors] : []),
  ];
};
