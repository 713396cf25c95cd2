// The site file holds tokens and a mail password, and the store holds the logbook, so only their owner may read them.
import { chmodSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, orUndefined } from '../../common/errors.js';
import { subjectOfNote } from '../../common/in-use.js';
import { listed } from '../../common/words.js';
import { WORK_FILES } from './paths.js';

const FOR_OTHERS = 0o077;
const { site, store, backup, lastGood, users, hostKey } = WORK_FILES;

/** With their side files, damaged copies and the copies that editors leave, such as `site.toml~`. */
const isPrivate = (name: string): boolean =>
  [users, hostKey, 'startup'].includes(name) ||
  [site, store, backup, lastGood].some((file) => name.replace(/^[.#]/, '').startsWith(file));

/** Gives a note for each file that others could read. It opens none of them, as that would drop SQLite's locks. */
export function makePrivate(directory: string): string[] {
  const [changed, notes]: [string[], string[]] = [[], []];
  for (const name of (orUndefined(() => readdirSync(directory)) ?? []).filter(isPrivate)) {
    const path = join(directory, name);
    const stats = orUndefined(() => statSync(path));
    if (!stats || (stats.mode & FOR_OTHERS) === 0 || subjectOfNote(name) !== undefined) continue;
    try {
      chmodSync(path, stats.mode & ~FOR_OTHERS);
      changed.push(name);
    } catch (error) {
      // Another account may own the file, and let the engine read it through its group.
      if (stats.mode & 0o007)
        notes.push(`every account can read ${name}, and that cannot be changed (${causeOf(error)})`);
    }
  }
  return changed.length === 0 ? notes : [`only the owner can now read ${listed(changed, 'and')}`, ...notes];
}
