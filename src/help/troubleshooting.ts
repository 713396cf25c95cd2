// The entries of the troubleshooting guide, which HELP finds by the words that an alarm or a state has on the screen.
import { posix } from 'node:path';
import { packageFile } from '../common/package.js';
import { readTextFile } from '../common/text-file.js';

const GUIDE = 'docs/guides/troubleshooting.md';
/** A paragraph that lists an entry's phrases, each in backquotes. */
const PHRASE_LIST = /^(?:On the screen|HELP also finds this by): (?:.+\n?)+/gm;

/** It is written as `### NAME: Summary`, and then paragraphs. */
export interface TroubleEntry {
  /** The name as one word, such as NOT_PRESENT. */
  topic: string;
  summary: string;
  /** The name, and then the listed phrases. */
  phrases: string[];
  /** As a page of the manual has it, with no Markdown. */
  text: string;
}

/** The phrases go last, as whoever reads the entry in HELP has found it already. */
function plainText(markdown: string): string {
  const linked = (_: string, words: string, file: string): string =>
    `${words} (${posix.join(posix.dirname(GUIDE), file)})`;
  const advice = markdown.replace(PHRASE_LIST, '').replace(/\[([^[\]]+)\]\(([^#)]+)[^)]*\)/g, linked);
  const lists = (markdown.match(PHRASE_LIST) ?? []).map((list) => list.replaceAll('`', '"'));
  return [advice.replaceAll('`', ''), ...lists].map((part) => part.trim()).join('\n\n');
}

export function troubleEntries(): TroubleEntry[] {
  const sections = readTextFile(packageFile(GUIDE)).replace(/\r\n?/g, '\n').split(/^(?=#+ )/m);
  return sections.flatMap((section) => {
    const [, name, summary = '', body = ''] = /^### (.+?): (.+)([^]*)/.exec(section) ?? [];
    if (name === undefined) return [];
    const listed = [...(body.match(PHRASE_LIST) ?? []).join('').matchAll(/`([^`]+)`/g)].map(([, phrase = '']) => phrase);
    return [{ topic: name.replaceAll(' ', '_'), summary, phrases: [name, ...listed], text: plainText(body) }];
  });
}

/** Numbers are left out, since the positions, cards and times differ from one alarm to the next. */
const wordsOf = (text: string): string[] => (text.toLowerCase().match(/[\p{L}\d]+/gu) ?? []).filter((word) => !/^\d/.test(word));

/**
 * The entry that has these words as a phrase. Failing that, they may be a whole alarm, which says first what is wrong and
 * then why, so the phrase that comes first in them decides. One word is too little to go by there.
 */
export function entryFor(typed: string): TroubleEntry | undefined {
  const words = wordsOf(typed);
  const matches = troubleEntries().flatMap((entry) =>
    entry.phrases.map(wordsOf).flatMap((phrase) => {
      const start = words.findIndex((_, from) => phrase.every((word, index) => words[from + index] === word));
      return start >= 0 && (phrase.length > 1 || words.length === 1) ? [{ entry, start, length: phrase.length }] : [];
    }),
  );
  return matches.sort((a, b) => a.start - b.start || b.length - a.length)[0]?.entry;
}
