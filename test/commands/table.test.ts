import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { COMMANDS } from '../../src/commands/table.js';
import { packageFile } from '../../src/common/package.js';
import { CONTENTS_TOPIC, helpPages, helpTopics, referencesOf, seeAlso } from '../../src/help/pages.js';
import { EVERY_MENU } from '../../src/syntax/command.js';
import { quoteWord, splitWords } from '../../src/common/command-words.js';

it('has a help page for every command, under its own name', () => {
  const titleOf = (name) => {
    const file = packageFile('help', `${name.toLowerCase()}.md`);
    return existsSync(file) ? /^# (\w+).*\n+\S/.exec(readFileSync(file, 'utf8'))?.[1] : undefined;
  };
  expect(helpTopics(COMMANDS).filter((topic) => titleOf(topic) !== topic)).toEqual([]);
});

it('ends every page with cross-references, which all lead to a page', () => {
  const topics = [CONTENTS_TOPIC, ...helpTopics(COMMANDS)];
  const pages = helpPages(COMMANDS);
  expect(pages.filter(({ text }) => seeAlso(text).length === 0).map(({ topic }) => topic)).toEqual([]);
  const deadEnds = pages.flatMap(({ topic, text }) =>
    referencesOf(text).flatMap((reference) => (topics.includes(reference) ? [] : `${topic} -> ${reference}`)),
  );
  expect(deadEnds).toEqual([]);
});

it.each(EVERY_MENU)('has no short form or key with two meanings on %s', (menu) => {
  const commands = COMMANDS.filter(({ menus }) => menus.includes(menu));
  const listed = commands.filter(({ unlisted }) => !unlisted);
  for (const { shortest, name } of listed) {
    const meanings = listed.filter(
      (other) => other.name.startsWith(shortest) && shortest.length >= other.shortest.length,
    );
    expect(meanings.map((command) => command.name)).toEqual([name]);
  }
  // Keys that depend on the state of the boxes are checked, state by state, with the boxes.
  const always = commands.flatMap(({ keys = [] }) => keys.filter(({ when }) => !when));
  const keys = always.map(({ key }) => key);
  expect(keys).toEqual([...new Set(keys)]);
});

it('reads back any word that it has quoted', () => {
  fc.assert(
    fc.property(fc.array(fc.string({ unit: fc.constantFrom(...'a "=\'\\\t') })), (words) => {
      expect(splitWords(words.map(quoteWord).join(' ')).map(({ text }) => text)).toEqual(words);
    }),
    { seed: 3 },
  );
});
