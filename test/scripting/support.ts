import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { confinedFiles } from '../../src/access/files.js';
import { execute } from '../../src/commands/core/dispatch.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { newSite, openEngine } from '../support/site.js';

export const CREW = { user: 'crew', group: 1, port: 'test', console: true };
export const VIEWER = { user: 'guest', group: 0, port: 'test', console: true };

/** A site, and logins to it that are confined to its data directory. */
export async function openSite(directory = newSite(), options = {}) {
  const site = await openEngine(directory, options);
  const data = site.engine.site.dataDirectory;
  mkdirSync(data, { recursive: true });
  function login(caller = CREW) {
    const workspace = new Workspace(false);
    onTestFinished(() => void workspace.emit('closed'));
    const context = { ...site.context, caller, workspace, files: confinedFiles(data) };
    const run = async (line, more = {}) => (await execute(line, { ...context, ...more }, false)).result;
    /** Runs JavaScript, and gives the lines that it printed. */
    async function script(text, more = {}) {
      writeFileSync(join(data, 'test.js'), text);
      const { output = [] } = await run('RUN test.js', more);
      return output.map(({ result }) => result.text);
    }
    return { workspace, context, run, script };
  }
  return { ...site, data, login, ...login(), asOwner: site.run };
}
