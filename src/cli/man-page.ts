// egam(1), in the macros of man(7), from the command line's definitions and the pages of the manual.
import { statSync } from 'node:fs';
import { type Command, Help } from 'commander';
import { keyNames } from '../../screens/help/key-names.js';
import { wrap } from '../../screens/text/line.js';
import { blocksOf } from '../help/pages.js';
import type { HelpPage } from '../help/results.js';
import { packageFile, packageVersion } from '../common/package.js';
import { SECOND_MS } from '../common/units.js';

/** Typesetters would otherwise turn these into quotes, accents and hyphens that cannot be pasted into a command. */
const GLYPHS: Partial<Record<string, string>> = {
  '\\': '\\e',
  '-': '\\-',
  "'": '\\(aq',
  '"': '\\(dq',
  '`': '\\(ga',
  '^': '\\(ha',
  '~': '\\(ti',
};
/** What is left of 80 columns beside the margins. */
const VERBATIM_COLUMNS = 72;

export function roffText(text: string): string {
  const unicode = (glyph: string): string =>
    `\\[u${(glyph.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}]`;
  return text.replace(/[\\'"`^~-]|[^ -~]/gu, (glyph) => GLYPHS[glyph] ?? unicode(glyph)).replace(/^\./, '\\&.');
}

const bold = (text: string): string => `\\fB${roffText(text)}\\fR`;
const section = (title: string): string => `.SH "${roffText(title.toUpperCase())}"`;
const tagged = (tag: string, text: string): string[] => ['.TP', bold(tag), roffText(text)];
/** A long word such as `A|B|C` may break after each bar. */
const breakable = (roff: string): string => roff.replaceAll('|', '|\\:');

function verbatim(lines: readonly string[]): string[] {
  const fitted = lines.flatMap((line) => {
    const [first = '', ...more] = wrap(line, VERBATIM_COLUMNS);
    return [first, ...more.map((part) => `    ${part}`)];
  });
  return ['.PP', '.EX', ...fitted.map(roffText), '.EE'];
}

function optionLines(command: Command): string[] {
  const help = new Help();
  return command.options.flatMap((option) => tagged(option.flags, help.optionDescription(option)));
}

function commandLines(command: Command): string[] {
  const description = command.description().replace(/^./, (first) => first.toUpperCase());
  return [`.SS "${roffText(new Help().commandUsage(command))}"`, roffText(`${description}.`), ...optionLines(command)];
}

function pageLines({ topic, summary, syntax, text, keys }: HelpPage): string[] {
  const keyRows = keys.map((use) => `${keyNames(use).padEnd(14)}  ${use.line}`);
  return [
    `.SS "${roffText(topic)}"`,
    roffText(`${summary}.`),
    ...(syntax === null ? [] : ['.PP', breakable(bold(syntax))]),
    ...blocksOf(text).flatMap((block) =>
      block.verbatim ? verbatim(block.lines) : ['.PP', ...block.lines.map(roffText)],
    ),
    ...(keys.length > 0 ? ['.PP', 'Keys:', ...verbatim(keyRows)] : []),
  ];
}

/** When the pages last changed, unless a reproducible build says otherwise. */
function revisionDate(): string {
  const epochMs = Number(process.env.SOURCE_DATE_EPOCH) * SECOND_MS;
  return new Date(epochMs || statSync(packageFile('help')).mtimeMs).toISOString().slice(0, 10);
}

export function manPage(program: Command, chapters: readonly { title: string; pages: readonly HelpPage[] }[]): string {
  return [
    `.TH EGAM 1 ${revisionDate()} "egam ${packageVersion()}" "User Commands"`,
    // Names must not be hyphenated, and long syntax lines cannot be justified. The macros set both anew from these.
    ...['.nr HY 0', '.ds AD l', '.nh', '.ad l'],
    ...[section('Name'), 'egam \\- console for a gamma-ray counting room'],
    ...[section('Synopsis'), `${bold(program.name())} ${roffText(program.usage())}`],
    ...[section('Description'), roffText(program.description()), '.PP'],
    "The commands of the shell come first. The console's own manual follows them, as HELP shows it.",
    ...[section('Options'), ...optionLines(program)],
    ...[section('Commands'), ...program.commands.flatMap(commandLines)],
    ...[section('Exit status'), '0 for success, 1 for a command that failed, and 2 for wrong usage.'],
    section('Environment'),
    ...tagged('EGAM_WORK', 'The work directory, where --work is not given.'),
    ...tagged('EGAM_HELP', "A directory of the site's own help pages."),
    ...tagged('TERM, LANG, NO_COLOR', 'What the terminal can do.'),
    ...chapters.flatMap(({ title, pages }) => [section(title), ...pages.flatMap(pageLines)]),
    ...[section('See also'), 'The docs directory of the package, for installers and maintainers.'],
  ].join('\n');
}
