// A macro with its subject taken out, so that it can be played on other spectra or written as a script.
import { basename } from 'node:path';
import { quoteWord, retyped, splitWords, type Word } from '../common/command-words.js';
import { stemOf } from '../spectra/database/names.js';
import type { CommandDescription } from '../syntax/command.js';
import type { Macro } from './macro-recorder.js';

/** `prefix` is `out=` or nothing. The argument is its `parts` joined by the stem, or else is the subject itself. */
type Slot = { prefix: string } & ({ subject: true } | { parts: string[] });
type Template = (string | Slot)[];

const shortName = (name: string): string => basename(stemOf(name));

/** The first item that the macro names. */
function subjectOf(lines: readonly string[], commands: readonly CommandDescription[]): string | undefined {
  for (const [first, ...words] of lines.map(splitWords)) {
    const command = commands.find(({ name }) => name === first?.text.toUpperCase());
    const params = Object.values(command?.params ?? {}).filter(({ form }) => form !== 'option');
    const plain = words.filter(({ text, quoted }) => quoted || !/^[a-z_]+=/i.test(text));
    // Where the item is optional, a range or a box may stand in its place.
    const named = plain.find(
      ({ text }, index) => params[index]?.value.itemKinds && !/^(#\d*|ALL|[-\d.,:]+(keV)?)$/i.test(text),
    );
    if (named) return named.text;
  }
  return undefined;
}

function slotFor(word: Word, subject: string): string | Slot {
  const [prefix = ''] = word.quoted ? [] : (/^[a-z_]+=/i.exec(word.text) ?? []);
  const value = word.text.slice(prefix.length);
  if (stemOf(value) === stemOf(subject) && (value === subject || stemOf(value) === value || prefix === ''))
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

/** A macro that names no item worked on the current box, so each spectrum is put there first. */
function templatesOf(lines: readonly string[], commands: readonly CommandDescription[]): Template[] {
  const subject = subjectOf(lines, commands);
  if (subject === undefined) return [['DISPLAY', { prefix: '', subject: true }], ...lines.map((line) => [line])];
  return lines.map((line) => splitWords(line).map((word, index) => (index === 0 ? word.text : slotFor(word, subject))));
}

/** The lines for another spectrum. Its stem also takes the subject's place in new names, as in `out=ge1-smooth`. */
export function linesFor(name: string, lines: readonly string[], commands: readonly CommandDescription[]): string[] {
  const filled = (slot: Slot): string =>
    slot.prefix + quoteWord('parts' in slot ? slot.parts.join(shortName(name)) : name);
  return templatesOf(lines, commands).map((words) =>
    words.map((word) => (typeof word === 'string' ? word : filled(word))).join(' '),
  );
}

/** A script that does what REPLAY does, with any patterns as its arguments. */
export function asJavaScript({ lines, boxesOpened }: Macro, commands: readonly CommandDescription[]): string {
  const literal = (text: string): string => text.replace(/[\\`]|\$(?=\{)/g, '\\$&');
  const code = (slot: Slot): string =>
    `${slot.prefix}\${quote(${'parts' in slot ? `\`${slot.parts.map(literal).join('${stem}')}\`` : 'name'})}`;
  const subject = subjectOf(lines, commands);
  const calls = templatesOf(lines, commands).map((words, index) => {
    const call = `egam(\`${words.map((word) => (typeof word === 'string' ? literal(word) : code(word))).join(' ')}\`, { show: true });`;
    return subject === undefined && index === 0 ? `  if (name) ${call}` : `  ${call}`;
  });
  const usesStem = calls.some((call) => call.includes('${stem}'));
  return [
    '// A recorded macro. RUN it alone, or with a pattern of spectra.',
    'function macro(name) {',
    ...(usesStem ? [String.raw`  const stem = name.replace(/^.*\/|\.[^./]*$/g, '');`] : []),
    ...calls,
    '}',
    '',
    `if (args.length === 0) macro(${subject === undefined ? '' : JSON.stringify(subject)});`,
    'for (const name of match(...args)) {',
    '  print(name);',
    '  macro(name);',
    ...Array<string>(boxesOpened).fill("  egam('CLOSE');"),
    '}',
    '',
  ].join('\n');
}
