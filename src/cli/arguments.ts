// Node replaces the bytes of an argument that are not UTF-8, as a shell gives them for a Latin-1 file name.
import { posix } from 'node:path';
import { orUndefined } from '../common/errors.js';
import { readdirSync, readFileSync } from '../common/file-system.js';
import { textOfName } from '../common/name-bytes.js';

/** From the start of a word or of an option's value, up to its last such byte. */
const NAME_START = /(?<=^|[\s"=])[^\s"=]*\\x[89a-f][\da-f]/g;

function startsAName(text: string): boolean {
  const names = orUndefined(() => readdirSync(posix.dirname(text))) ?? [];
  return names.some((name) => name.startsWith(posix.basename(text)));
}

/** Spells those bytes as names are spelt, if they are in the names of files. In any other text they are still refused. */
export function withNamesRestored(args: readonly string[]): readonly string[] {
  if (!args.some((each) => each.includes('\ufffd'))) return args;
  const raw = orUndefined(() => readFileSync('/proc/self/cmdline', 'latin1'))
    ?.split('\0')
    .slice(-args.length - 1);
  return args.map((given, index) => {
    const bytes = Buffer.from(raw?.[index] ?? '', 'latin1');
    if (!given.includes('\ufffd') || bytes.toString() !== given) return given;
    const text = textOfName(bytes);
    // A name may hold spaces, if it is quoted or is the whole argument.
    const isName = ({ 0: word, index: start }: RegExpExecArray): boolean =>
      [start, text.lastIndexOf('"', start) + 1].some((from) => startsAName(text.slice(from, start + word.length)));
    return [...text.matchAll(NAME_START)].every(isName) ? text : given;
  });
}
