import { blocksOf } from '../../src/help/pages.js';
import type { HelpPage, Linked, NextArgument } from '../../src/help/results.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { keyNames } from './key-names.js';
import { framed, withLinks } from './links.js';

/** Prose is hard to read in longer lines. */
const MAX_PROSE_WIDTH = 100;

export function proseLines(text: string, linked: Linked, width: number): Line[] {
  return blocksOf(text).flatMap(({ verbatim, lines }) => {
    const [lead, room] = verbatim ? ['   ', width] : [' ', Math.min(width, MAX_PROSE_WIDTH)];
    return [[], ...lines.flatMap((line) => hanging([lead], line, room)).map((line) => withLinks(line, linked))];
  });
}

export function titled(title: string, summary: string, width: number): Line[] {
  return hanging([' ', styled(title, styles.strong), '   '], summary, width);
}

function sequelLines({ typed, refusal, argument, options }: NextArgument, width: number): Line[] {
  const row = (label: string, text: string): Line[] =>
    text === '' ? [] : hanging([' ', styled(label.padEnd(9), styles.strong)], text, width);
  const { label, optional, rule, values = [] } = argument ?? {};
  const next = argument ? `${label ?? ''}${rule ? `: ${rule}` : ''}${optional ? ' (may be left out)' : ''}` : 'Enter';
  const untold = values.some((value) => !next.toUpperCase().includes(value.toUpperCase()));
  return [
    [],
    ...row('So far:', typed),
    ...row('Next:', argument || options.length === 0 ? next : 'Enter, or an option'),
    ...row('Such as:', untold ? values.join(' ') : ''),
    ...row('Options:', options.join(' ')),
    ...row('Not now:', refusal ?? ''),
  ];
}

export const drawHelp: View<HelpPage> = (page, viewport) => {
  const { topic, summary, syntax, text, next, keys } = page;
  const { width } = viewport;
  const [heading = [], ...rest] = titled(topic, summary, width);
  const widest = Math.max(...keys.map((use) => keyNames(use).length));
  const keyRows = keys.map((use): Line => ['   ', keyNames(use).padEnd(widest + 2), use.line]);
  const body = [
    ...rest,
    ...(syntax === null ? [] : hanging([' Syntax: '], syntax, width)),
    ...(next ? sequelLines(next, width) : []),
    ...proseLines(text, page, width),
    ...(keys.length > 0 ? [[], [' Keys:'], ...keyRows] : []),
  ];
  return framed(heading, body, viewport);
};
