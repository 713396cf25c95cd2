// Reads the fenced blocks of a page, and the lines of shell in them.
import { readdirSync, readFileSync } from 'node:fs';
import { packageFile } from '../../src/common/package.js';

export const PAGES = [
  'README.md',
  ...readdirSync(packageFile('docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`)
    .sort(),
];

export const textOf = (page: string) => readFileSync(packageFile(page), 'utf8');

/** A fence may be indented, as in a list. `line` is the number of its opening line. */
export function fencesOf(text: string) {
  return [...text.matchAll(/^( *)(`{3,}|~{3,})(.*)\n([^]*?)^ *\2 *$/gm)].map(
    ({ 1: indent, 3: label, 4: body, index }) => ({
      label: label.trim(),
      line: text.slice(0, index).split('\n').length,
      text: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
    }),
  );
}

/** Without blank lines and comments. A line that ends in a backslash goes on in the next. */
export const linesOf = (text: string) =>
  text
    .replace(/\\\n/g, ' ')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));

const WORD = /#.*|(?:'[^']*'|"(?:\\.|[^"\\])*"|\$\([^)]*\)|[^\s'"|&;<>])+|[|&;<>]+|['"]/g;
/** These stand before a program's name, and so do settings of variables. */
const PREFIX = /^(?:do|then|nice|time|sudo|\w+=.*)$/;

const tokensOf = (line) => line.match(WORD).filter((token) => !token.startsWith('#'));
const hasOpenQuote = (line) => tokensOf(line).some((token) => /^['"]$/.test(token));

/** The lines of a block of shell, in which a quote may span several, and the TOML that `cat >> x.toml <<END` writes. */
export function scriptOf(text: string) {
  const [lines, settings] = [[], []];
  const script = text.replace(/^(.*)<<'?(\w+)'?\n([^]*?)^\2$/gm, (_, command, __, document) => {
    if (command.includes('.toml')) settings.push(document);
    return command;
  });
  for (const line of linesOf(script)) lines.push(hasOpenQuote(lines.at(-1) ?? '#') ? `${lines.pop()} ${line}` : line);
  return { lines, settings };
}

/** The words of each command in a line. `isPlain` says that it is one command, which needs nothing of a shell. */
export function shellCommandsOf(line: string) {
  const tokens = tokensOf(line);
  if (hasOpenQuote(line)) throw new Error('a quote is not closed');
  const commands = [[]];
  tokens.forEach((token, index) => {
    if (/^[|&;]+$/.test(token)) commands.push([]);
    else if (![token, tokens[index - 1]].some((each) => /^[<>]/.test(each ?? '')))
      commands
        .at(-1)
        .push(
          token.replace(
            /'([^']*)'|"((?:\\.|[^"\\])*)"/g,
            (_, single, double) => single ?? double.replace(/\\(["\\])/g, '$1'),
          ),
        );
  });
  for (const words of commands) while (PREFIX.test(words[0] ?? '')) words.splice(0, words[1] === '-u' ? 3 : 1);
  const isPlain = commands[0].length === tokens.length && !/\$/.test(line.replace(/'[^']*'/g, ''));
  return { commands: commands.filter((words) => words.length > 0), isPlain };
}
