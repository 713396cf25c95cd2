// The one source of the manual: the files of help/, with what the command table knows.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { at, groupBy } from '../common/collections.js';
import { causeOf, UserError } from '../common/errors.js';
import { packageFile } from '../common/package.js';
import { readTextFile } from '../common/text-file.js';
import type { CommandDescription } from '../syntax/command.js';
import type { HelpPage, KeyUse } from './results.js';
import { type TroubleEntry, troubleEntries } from './troubleshooting.js';

/** The table of contents, which has no file. */
export const CONTENTS_TOPIC = 'MANUAL';

/** How a page names another. */
export const TOPIC_WORD = /(?<![\w=/-])[A-Z][A-Z\d_]+(?![\w=/-])/g;

export interface Block {
  /** Examples and lists keep their lines. A paragraph is one line, to be wrapped. */
  verbatim: boolean;
  lines: string[];
}

function pagesIn(directory: string): [topic: string, path: string][] {
  return readdirSync(directory)
    .filter((file) => /^[a-z]\w*\.md$/i.test(file))
    .map((file) => [file.slice(0, -3).toUpperCase(), join(directory, file)]);
}

/** The file of each topic. A site's own pages, such as translations, add to the shipped ones and hide their namesakes. */
function pageFiles(): Map<string, string> {
  const shipped = pagesIn(packageFile('help'));
  const own = process.env.EGAM_HELP;
  try {
    return new Map([...shipped, ...(own ? pagesIn(own) : [])]);
  } catch (error) {
    throw new UserError(`Cannot read the pages of EGAM_HELP, ${own ?? ''}: ${causeOf(error)}`);
  }
}

/** Those that have a page, in alphabetical order. */
export function helpTopics(commands: readonly CommandDescription[]): string[] {
  return [...new Set([...pageFiles().keys(), ...commands.map(({ name }) => name)])].sort();
}

export function blocksOf(text: string): Block[] {
  const blocks = text.match(/^(?: {4}.*(?:\n|$))+|^(?:(?! {4}).*\S.*(?:\n|$))+/gm) ?? [];
  return blocks.map((block) => {
    const lines = block.trimEnd().split('\n');
    return block.startsWith('    ')
      ? { verbatim: true, lines: lines.map((line) => line.slice(4)) }
      : { verbatim: false, lines: [lines.map((line) => line.trim()).join(' ')] };
  });
}

export function seeAlso(text: string): string[] {
  return /^See also:([^]*)/m.exec(text)?.[1]?.match(/[^\s,.]+/g) ?? [];
}

/** A page refers to another under "See also", or by saying `HELP TOPIC`. */
export function referencesOf(text: string): string[] {
  // Several words in capitals, as in HELP NOT PRESENT, are those of an alarm.
  return [...seeAlso(text), ...(text.match(/(?<=\bHELP\s)[A-Z]{2,}\b(?! [A-Z]{2})/g) ?? [])];
}

export function linksIn(text: string, topics: readonly string[]): string[] {
  const references = referencesOf(text).filter((each) => each === CONTENTS_TOPIC || topics.includes(each));
  return [...new Set(text.match(TOPIC_WORD))].filter((word) => references.includes(word));
}

export function keyUses(bindings: readonly { key: string; line: string }[]): KeyUse[] {
  return [...groupBy(bindings, ({ line }) => line)].map(([line, same]) => ({
    keys: [...new Set(same.map(({ key }) => key))],
    line,
  }));
}

/** Some pages, or else all of them. A general topic has its summary in its title: `# NAME: Summary`. */
export function helpPages(commands: readonly CommandDescription[], wanted?: readonly string[]): HelpPage[] {
  const [files, topics] = [pageFiles(), helpTopics(commands)];
  return (wanted ?? topics).map((topic) => {
    const command = commands.find(({ name }) => name === topic);
    const file = files.get(topic);
    const source = (command?.help ?? (file === undefined ? '' : readTextFile(file))).replace(/\r\n?/g, '\n');
    const text = source.replace(/^# .*\n*/, '').trimEnd();
    const firstSentence = blocksOf(text)[0]?.lines[0]?.split(/[.:](?:\s|$)/)[0];
    return {
      topic,
      summary: command?.summary ?? /^# \S+: (.+)/.exec(source)?.[1] ?? firstSentence ?? '',
      syntax: command?.syntax ?? null,
      text,
      keys: keyUses((command?.keys ?? []).map(({ key, args }) => ({ key, line: `${topic} ${args}`.trim() }))),
      links: linksIn(text, topics).filter((link) => link !== topic),
    };
  });
}

export function helpPage(topic: string, commands: readonly CommandDescription[]): HelpPage {
  return at(helpPages(commands, [topic]), 0);
}

/** An entry of the troubleshooting guide as a page. Each command that it names is a link. */
export function troublePage({ topic, summary, text }: TroubleEntry, commands: readonly CommandDescription[]): HelpPage {
  const links = [...new Set(text.match(TOPIC_WORD))].filter((word) => commands.some(({ name }) => name === word));
  return { topic, summary, syntax: null, text, keys: [], links };
}

export function troublePages(commands: readonly CommandDescription[]): HelpPage[] {
  return troubleEntries().map((entry) => troublePage(entry, commands));
}
