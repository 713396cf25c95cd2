// Which command a typed word means.
import { UserError } from '../common/errors.js';
import { listed } from '../common/words.js';
import type { CommandDescription, Menu } from './command.js';

/** A full name is known anywhere. A short form works only on its own menu, so a slip for FIT never opens a valve. */
export function commandNamed<T extends CommandDescription>(typed: string, all: readonly T[], menu: Menu): T {
  const name = typed.toUpperCase();
  const exact = all.find((command) => command.name === name);
  if (exact) return exact;
  const begun = all.filter((command) => name !== '' && command.name.startsWith(name));
  const here = begun.filter((command) => !command.unlisted && command.menus.includes(menu));
  const found = here.find((command) => name.length >= command.shortest.length);
  if (found) return found;
  if (here.length > 0) {
    const forms = here.map((command) => `${command.shortest} for ${command.name}`);
    throw new UserError(`"${typed}" is too short: type at least ${listed(forms, 'or')}`);
  }
  const meant = begun.length > 0 ? begun : all.filter((command) => differsByOneSlip(name, command.name));
  const names = listed(
    meant.slice(0, 3).map((command) => command.name),
    'or',
  );
  if (begun.length > 0) throw new UserError(`"${typed}" is not on this menu: type ${names} in full`);
  throw new UserError(`"${typed}" is not a command. ${adviceOn(name, names)}`);
}

/** What people type from habit, or because they know the job and not its name here. */
const USUAL_WORDS: Readonly<Record<string, readonly string[]>> = {
  QUIT: ['BYE', 'EXIT', 'LOGOFF', 'LOGOUT'],
  HELP: ['MAN', 'MANUAL'],
  PASSWORD: ['PASSWD'],
  LIST: ['DIR', 'LS'],
  SHOW: ['STATUS'],
  'SHOW ALARMS': ['ALARM', 'ALARMS'],
  HANDOVER: ['HAND', 'HANDOFF', 'REPORT', 'SUMMARY'],
};

function adviceOn(name: string, nearNames: string): string {
  const isSum = /^[-+(.\d].*[-+*/^]/.test(name);
  const meant = isSum
    ? 'CALC'
    : (Object.keys(USUAL_WORDS).find((line) => USUAL_WORDS[line]?.includes(name)) ?? nearNames);
  return meant ? `Did you mean ${meant}?` : 'MORE lists them all, and HELP with a word searches the manual';
}

/** One letter wrong, missing or extra, or two swapped. */
function differsByOneSlip(typed: string, name: string): boolean {
  let same = 0;
  while (same < name.length && typed[same] === name[same]) same++;
  const [a, b] = [typed.slice(same), name.slice(same)];
  const swapped = a.charAt(1) + a.charAt(0) + a.slice(2);
  return a.slice(1) === b.slice(1) || a === b.slice(1) || a.slice(1) === b || swapped === b;
}
