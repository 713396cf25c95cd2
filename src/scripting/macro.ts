// A macro with its subject taken out, so that it can be played on other spectra or written as a script.
import { basename } from 'node:path';
import { quoteWord, retyped, splitWords, type Word } from '../common/command-words.js';
import { withoutFormat } from '../spectra/extensions.js';
import type { CommandDescription } from '../syntax/command.js';
import { takeAnswers } from './kept-answers.js';
import type { Macro } from './macro-recorder.js';

/** `prefix` is `out=` or nothing. The argument is its `parts` joined by the stem, or else is the subject itself. */
type Slot = { prefix: string } & ({ subject: true } | { parts: string[] });
type Template = (string | Slot)[];

const shortName = (name: string): string => basename(withoutFormat(name));

const USE_BOXES = 'USEBOXES';
/** Where the item is optional, a range or a box may stand in its place. */
const NO_ITEM = /^(#\d*|ALL|(bg:)?[-\d.]([-\d.,:]|bg:|[kmg]?eV|[pnuµm]?s)*)$/i;

/** The first item that the macro names. It has none if a command works on the current box before that. */
function subjectOf(
  lines: readonly string[],
  commands: readonly CommandDescription[],
): { item?: string; isOnBox: boolean } {
  for (const [first, ...words] of lines.map((line) => splitWords(takeAnswers(line).line))) {
    const command = commands.find(({ name }) => name === first?.text.toUpperCase());
    const params = Object.values(command?.params ?? {}).filter(({ form }) => form !== 'option');
    const plain = words.filter(({ text, quoted }) => quoted || !/^[a-z_]+=/i.test(text));
    const named = plain.find(({ text }, index) => params[index]?.value.itemKinds && !NO_ITEM.test(text));
    const isOnBox = command?.unavailable !== undefined && command.menus.every((menu) => menu === 'SPECTRA');
    if (named && (!isOnBox || command.name === 'NEWDATA')) return { item: named.text, isOnBox };
    if (isOnBox || params.some(({ value }) => value.itemKinds && command?.chapter !== 'database'))
      return { isOnBox: true };
  }
  return { isOnBox: false };
}

/** The line that begins a saved macro. It holds the first box, unless the macro opens or names its own data. */
function headingOf({ lines, firstBox }: Macro, commands: readonly CommandDescription[]): string {
  return [USE_BOXES, ...(subjectOf(lines, commands).isOnBox ? firstBox.map(quoteWord) : [])].join(' ');
}

/** A macro as a file of commands. */
export function asCommands(macro: Macro, commands: readonly CommandDescription[]): string[] {
  const { lines, hadBoxes } = macro;
  return hadBoxes || lines[0]?.startsWith('--') ? [headingOf(macro, commands), ...lines] : lines;
}

/** The reverse of `asCommands`, which also takes a file that was written by hand. */
export function macroIn(lines: readonly string[]): Macro {
  const [first, ...words] = splitWords(lines[0] ?? '');
  const hadBoxes = first?.text.toUpperCase() === USE_BOXES;
  return { lines: lines.slice(hadBoxes ? 1 : 0), firstBox: hadBoxes ? words.map(({ text }) => text) : [], hadBoxes };
}

function slotFor(word: Word, subject: string): string | Slot {
  const [prefix = ''] = word.quoted ? [] : (/^[a-z_]+=/i.exec(word.text) ?? []);
  const value = word.text.slice(prefix.length);
  if (
    withoutFormat(value) === withoutFormat(subject) &&
    (value === subject || withoutFormat(value) === value || prefix === '')
  )
    return { prefix, subject: true };
  const stem = shortName(subject).replace(
    /[^\p{L}\p{N}]/gu,
    (each) => `\\u{${(each.codePointAt(0) ?? 0).toString(16)}}`,
  );
  // A stem that is a number would be found in every range.
  const parts = /\p{L}/u.test(shortName(subject))
    ? value.split(new RegExp(`(?<![\\p{L}\\p{N}])${stem}(?![\\p{L}\\p{N}])`, 'u'))
    : [];
  return parts.length > 1 ? { prefix, parts } : retyped(word);
}

/** `opening` gives a macro that worked on the current box a new one for each spectrum, with the same view and gates. */
function templatesOf(
  { lines, firstBox }: Macro,
  commands: readonly CommandDescription[],
): { subject: string | undefined; opening: Template[]; body: Template[] } {
  const { item, isOnBox } = subjectOf(lines, commands);
  const opens = firstBox.findLastIndex((line) => line.startsWith('OPEN '));
  const subject = item ?? splitWords(firstBox[opens] ?? '')[1]?.text;
  const body = lines.map(takeAnswers).map(({ prefix, line }): Template => {
    if (subject === undefined) return [prefix + line];
    return splitWords(line).map((word, index) => (index === 0 ? prefix + word.text : slotFor(word, subject)));
  });
  const view = firstBox.slice(opens + 1).map((line) => [line]);
  const opening: Template[] = item !== undefined && !isOnBox ? [] : [['OPEN', { prefix: '', subject: true }], ...view];
  return { subject, opening, body };
}

/** The lines for another spectrum. Its stem also takes the subject's place in new names, as in `out=ge1-smooth`. */
export function linesFor(
  name: string,
  macro: Macro,
  commands: readonly CommandDescription[],
): { opening: string[]; body: string[] } {
  const filled = (slot: Slot): string =>
    slot.prefix + quoteWord('parts' in slot ? slot.parts.join(shortName(name)) : name);
  const lineOf = (words: Template): string =>
    words.map((word) => (typeof word === 'string' ? word : filled(word))).join(' ');
  const { opening, body } = templatesOf(macro, commands);
  return { opening: opening.map(lineOf), body: body.map(lineOf) };
}

/** A script that does what REPLAY does, with any patterns as its arguments. */
export function asJavaScript(macro: Macro, commands: readonly CommandDescription[]): string {
  const literal = (text: string): string => text.replace(/[\\`]|\$(?=\{)/g, '\\$&');
  const code = (slot: Slot): string =>
    `${slot.prefix}\${quote(${'parts' in slot ? `\`${slot.parts.map(literal).join('${stem}')}\`` : 'name'})}`;
  const call = (words: Template, options = ''): string =>
    `  egam(\`${words.map((word) => (typeof word === 'string' ? literal(word) : code(word))).join(' ')}\`${options});`;
  const { subject, opening, body } = templatesOf(macro, commands);
  const calls = body.map((words) => call(words, ', { show: true }'));
  const usesStem = calls.some((each) => each.includes('${stem}'));
  return [
    '// A recorded macro. RUN it alone, or with a pattern of spectra.',
    'function macro(name) {',
    ...(usesStem ? [String.raw`  const stem = name.replace(/^.*\/|\.[^./]*$/g, '');`] : []),
    ...calls,
    '}',
    '',
    'if (args.length === 0) {',
    call([headingOf(macro, commands)]),
    `  macro(${subject === undefined ? '' : JSON.stringify(subject)});`,
    '}',
    'const names = match(...args);',
    "if (args.length > 0 && names.length === 0) throw new Error(`Nothing matches ${args.join(' ')}`);",
    'for (const name of names) {',
    `  const { boxes } = egam('${USE_BOXES}');`,
    '  print(name);',
    ...opening.map((words) => call(words)),
    '  macro(name);',
    `  for (let box = egam('${USE_BOXES}').boxes; box > boxes; box--) egam(\`CLOSE \${box}\`);`,
    '}',
    '',
  ].join('\n');
}
