import type { Context } from '../../src/commands/core/context.js';
import type { Point } from '../../src/common/geometry.js';
import { counted } from '../../src/common/words.js';
import { type CommandEntry, type HelpResults, isHelp, type Linked } from '../../src/help/results.js';
import { clip, hanging, type Line, spaces, styled, type View, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';
import { keyNames } from './key-names.js';
import { framed, linkAt, linkSpan, withLinks } from './links.js';
import { drawHelp, proseLines, titled } from './page.js';

const WIDTH_FOR_SYNTAX = 130;
const MAX_KEY_LINE_LENGTH = 22;

const heading = (title: string, remark = ''): Line => [' ', styled(title, styles.strong), '   ', remark];
const widest = (texts: readonly string[]): number => Math.max(0, ...texts.map(({ length }) => length));

function commandRows(commands: readonly CommandEntry[], { selected }: Linked, width: number): Line[] {
  const nameWidth = widest(commands.map(({ name }) => name)) + 2;
  const summaryWidth = widest(commands.map(({ summary }) => summary)) + 2;
  return commands.flatMap(({ name, shortest, summary, syntax }) => {
    const spelt =
      name === selected ? [styled(name, styles.selected)] : [styled(shortest, styles.shortest), name.slice(shortest.length)];
    const lead = ['   ', ...spelt, spaces(nameWidth - name.length)];
    return width < WIDTH_FOR_SYNTAX ? hanging(lead, summary, width) : [clip([...lead, summary.padEnd(summaryWidth), syntax], width)];
  });
}

function topicRow(topic: string, text: string, column: number, linked: Linked, width: number): Line[] {
  return hanging(['   ', linkSpan(topic, linked), spaces(column + 2 - topic.length)], text, width);
}

const drawIndex: View<HelpResults['helpIndex']> = (index, viewport) => {
  const { menu, commands, topics } = index;
  const lead = [
    ...hanging([' '], 'HELP MANUAL lists every page. New here? Read the INTRODUCTION.', viewport.width),
    ...hanging([' General topics: '], topics.join(' '), viewport.width),
  ];
  const body = [...lead.map((line) => withLinks(line, index)), ...commandRows(commands, index, viewport.width)];
  return framed(heading(`${menu} commands`, 'HELP with a name explains it. HELP with a word searches.'), body, viewport);
};

const drawContents: View<HelpResults['helpContents']> = (contents, viewport) => {
  const column = widest(contents.links);
  const body = contents.chapters.flatMap(({ title, pages }, index) => [
    [],
    heading(`${index + 1}. ${title}`),
    ...pages.flatMap(({ topic, summary }) => topicRow(topic, summary, column, contents, viewport.width)),
  ]);
  return framed(heading('MANUAL', 'The table of contents'), body, viewport);
};

const drawMore: View<HelpResults['helpMore']> = (more, viewport) => {
  const { width } = viewport;
  const column = widest(more.tools.map(({ topic }) => topic));
  const body = [
    ...more.tools.flatMap(({ topic, summary }) => topicRow(topic, summary, column, more, width)),
    ...more.chapters.flatMap(({ title, commands }) => [
      [],
      heading(title),
      ...hanging(['   '], commands.join(' '), width).map((line) => withLinks(line, more)),
    ]),
  ];
  return framed(heading('More commands', 'Type one in full. HELP with its name explains it.'), body, viewport);
};

const drawSearch: View<HelpResults['helpSearch']> = (search, viewport) => {
  const { words, stems, hits, links } = search;
  const isSought = (word: string): boolean => stems.some((stem) => word.toLowerCase().startsWith(stem));
  const emphasised = (text: string): Line =>
    text.split(/([\p{L}\d_]+)/u).map((part) => (isSought(part) ? styled(part, styles.strong) : part));
  const body = hits
    .flatMap(({ topic, line }) => topicRow(topic, line, widest(links), search, viewport.width))
    .map((line) => line.flatMap((span) => (typeof span === 'string' ? emphasised(span) : [span])));
  return framed(heading(`Search for "${words}"`, `${counted(hits.length, 'page')}, best first`), body, viewport);
};

const drawFocus: View<HelpResults['helpFocus']> = (focus, viewport) => {
  const { topic, summary, text, keys, menu, commands } = focus;
  const { width } = viewport;
  const [keyWidth, lineWidth] = [widest(keys.map(keyNames)), widest(keys.map(({ line }) => line))];
  const keyRows = keys.flatMap((use, index) => {
    const purpose = use.summary === keys[index - 1]?.summary ? '' : use.summary;
    const lead = ['   ', keyNames(use).padEnd(keyWidth + 2)];
    // A line that the user has bound may be of any length.
    if (use.line.length > MAX_KEY_LINE_LENGTH) return hanging(lead, use.line, width);
    return hanging([...lead, use.line.padEnd(Math.min(lineWidth, MAX_KEY_LINE_LENGTH) + 2)], purpose, width);
  });
  const [first = [], ...rest] = titled(topic, summary, width);
  const body = [
    ...[...rest, ...proseLines(text, focus, width)],
    ...[[], heading('Keys', 'Each runs a command. Press Backspace to go back and use them.'), ...keyRows],
    ...[[], heading(`${menu} commands`), ...commandRows(commands, focus, width)],
  ];
  return framed(first, body, viewport);
};

export const helpViews: { [Name in keyof HelpResults]: View<HelpResults[Name]> } = {
  help: drawHelp,
  helpIndex: drawIndex,
  helpContents: drawContents,
  helpMore: drawMore,
  helpSearch: drawSearch,
  helpFocus: drawFocus,
};

function drawn<Name extends keyof HelpResults>(view: Name, result: HelpResults[Name], viewport: Viewport): Line[] {
  return helpViews[view](result, viewport);
}

/** The command line for a click on a page of the manual. `y` counts from the page's first line, however it is scrolled. */
export function helpLineForClick(place: Point, { workspace }: Context, viewport: Viewport): string | undefined {
  const report = workspace.shown.get(workspace.tab);
  const topic = isHelp(report) && linkAt(drawn(report.view, report.result, viewport), place, report.result);
  return topic ? `HELP ${topic}` : undefined;
}
