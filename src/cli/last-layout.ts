// The boxes that `egam view` had when it last ended, with which it starts again if it is given no file.
import { homedir } from 'node:os';
import { join } from 'node:path';
import { attempt, orUndefined, UserError } from '../common/errors.js';
import { mkdirSync, readdirSync, statSync } from '../common/file-system.js';
import { writeWhole } from '../common/write-file.js';
import { layoutText } from '../workspace/boxes/layout-file.js';
import { unsavedLists } from '../workspace/fits/lists.js';
import { absoluteName } from '../workspace/fits/stored.js';
import type { LoginContext } from '../workspace/workspace.js';

const folder = (): string => join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'egam');
const lastPath = (): string => join(folder(), 'last.layout');

export const isLayout = (name: string): boolean => /\.layout$/i.test(name);

/** The newest of the last view and the layouts in this directory. */
export function layoutToResume(): string {
  const here = (orUndefined(() => readdirSync('.')) ?? []).filter(isLayout);
  const dated = [lastPath(), ...here].flatMap((name) => {
    const stats = orUndefined(() => statSync(name));
    return stats?.isFile() ? { name, savedMs: stats.mtimeMs } : [];
  });
  const [newest] = dated.sort((a, b) => b.savedMs - a.savedMs);
  if (!newest) throw new UserError('There is no earlier view to resume: name a spectrum or a layout');
  return newest.name;
}

export function saveLastLayout(context: LoginContext): void {
  const { boxes, loggedOut } = context.workspace;
  if (boxes.all.length === 0) return;
  const text = layoutText(boxes, (name) => absoluteName(context, name));
  attempt(`make ${folder()}`, () => mkdirSync(folder(), { recursive: true }));
  writeWhole(lastPath(), text);
  // Nobody was asked about these fits, so the next view must not replace the only copy of them.
  if (!loggedOut && unsavedLists(boxes).length > 0)
    writeWhole(join(folder(), `unsaved-${new Date().toISOString().replace(/:|\.\d+/g, '')}.layout`), text);
}
