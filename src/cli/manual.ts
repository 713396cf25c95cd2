// `egam manual`: the pages that HELP shows, as one text.
import type { Command } from 'commander';
import { drawHelp } from '../../screens/help/page.js';
import { asText, drawReport, PLAIN_VIEWPORT } from '../../screens/views.js';
import { COMMANDS } from '../commands/table.js';
import { UserError } from '../common/errors.js';
import { packageVersion } from '../common/package.js';
import { listed } from '../common/words.js';
import { chaptersOf, contentsOf } from '../help/chapters.js';
import { CONTENTS_TOPIC, helpPage, helpPages, helpTopics, troublePage, troublePages } from '../help/pages.js';
import type { HelpPage } from '../help/results.js';
import { searchPages } from '../help/search.js';
import { entryFor } from '../help/troubleshooting.js';
import { manPage } from './man-page.js';
import { print } from './output.js';
import { UsageError } from './usage-error.js';

const USAGE_TITLE = 'The command line';

const pageText = (page: HelpPage): string => asText(drawHelp(page, PLAIN_VIEWPORT)).join('\n');
const underlined = (title: string): string => `${title}\n${'='.repeat(title.length)}`;

function contentsText(): string {
  return asText(drawReport({ view: 'helpContents', result: contentsOf(COMMANDS) }, PLAIN_VIEWPORT)).join('\n');
}

function usageText(command: Command): string {
  return command.configureHelp({ helpWidth: PLAIN_VIEWPORT.width }).helpInformation().trimEnd();
}

function wholeManual(program: Command): string[] {
  const chapters = chaptersOf(COMMANDS);
  const last = `${chapters.length + 1}. ${USAGE_TITLE}`;
  return [
    `${underlined(`The manual of egam ${packageVersion()}`)}\n\n${contentsText()}\n\n ${last}`,
    ...chapters.flatMap(({ title, pages }, index) => [underlined(`${index + 1}. ${title}`), ...pages.map(pageText)]),
    underlined(last),
    ...[program, ...program.commands].map(usageText),
  ];
}

function topicText(typed: string): string {
  const topic = typed.toUpperCase();
  if (topic === CONTENTS_TOPIC) return contentsText();
  if (helpTopics(COMMANDS).includes(topic)) return pageText(helpPage(topic, COMMANDS));
  const entry = entryFor(typed);
  if (entry) return pageText(troublePage(entry, COMMANDS));
  const near = searchPages(typed, [...helpPages(COMMANDS), ...troublePages(COMMANDS)]).links.slice(0, 3);
  const advice = near.length > 0 ? `Try ${listed(near, 'or')}` : `"egam manual ${CONTENTS_TOPIC}" lists the pages`;
  throw new UserError(`The manual has no page "${typed}". ${advice}`);
}

export function manual(topics: string[], { man = false }: { man?: boolean }, program: Command): void {
  if (man && topics.length > 0) throw new UsageError('--man prints the whole man page, and takes no topic');
  if (man) print(manPage(program, chaptersOf(COMMANDS)));
  else print((topics.length > 0 ? topics.map(topicText) : wholeManual(program)).join('\n\n\n'));
}
