// A user who may open valves needs a password that would not be among the first guesses.

const MIN_LENGTH = 8;
const MIN_DIFFERENT = 5;
const RUNS = [
  '01234567890',
  'abcdefghijklmnopqrstuvwxyz',
  'qwertyuiop',
  'qwertzuiop',
  'azertyuiop',
  'asdfghjkl',
  '1q2w3e4r5t6y',
  '1qaz2wsx3edc',
];
const COMMON = [
  ...[
    'password',
    'passwd',
    'secret',
    'letmein',
    'welcome',
    'changeme',
    'admin',
    'administrator',
    'root',
    'qwerty',
    'iloveyou',
  ],
  ...['egam', 'eurogam', 'autofill', 'nitrogen', 'germanium', 'gamma', 'physics', 'operator', 'console', 'crew'],
];
const LOOK_ALIKES: Partial<Record<string, string>> = { '0': 'o', '1': 'i', '3': 'e', '@': 'a', $: 's' };

const backwards = (text: string): string => Array.from(text).reverse().join('');

/** Says what makes a password trivial, if anything does. */
export function whyTrivial(password: string, name: string): string | undefined {
  const plain = password.normalize().toLowerCase();
  if (Array.from(plain).length < MIN_LENGTH) return `it has fewer than ${MIN_LENGTH} characters`;
  if (new Set(plain).size < MIN_DIFFERENT) return `it has fewer than ${MIN_DIFFERENT} different characters`;
  if (RUNS.some((run) => run.includes(plain) || backwards(run).includes(plain))) return 'it is a run of keys';
  const stem = plain.replace(/^[^\p{L}]+|[^\p{L}]+$/gu, '');
  const words = [plain, stem, stem.replace(/./g, (each) => LOOK_ALIKES[each] ?? each)];
  const isMadeOf = (word: string): boolean => words.some((each) => [word, word + word, backwards(word)].includes(each));
  if (isMadeOf(name.toLowerCase())) return "it is made from the user's name";
  return COMMON.some(isMadeOf) ? 'it is made from a word that would be tried first' : undefined;
}

/** What to try against a stored password, of which only the hash is known. */
export const firstGuesses = (name: string): string[] => [
  name,
  'password',
  'secret',
  'egam',
  '1234',
  '123456',
  '12345678',
];
