import { isPrivileged, whyCannotIntervene } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { rightsOf } from '../../engine/site/own-files.js';
import { sharesThread } from '../../scripting/context.js';
import { Database, type FileReader } from '../../spectra/database/index.js';
import type { LoginContext } from '../workspace.js';

/** The database as this login sees it: within its bounds, from its current directory, with its undo steps. */
export function databaseOf(context: LoginContext): Database {
  const { files, engine, workspace, caller } = context;
  const { directory, memory } = workspace.database;
  const aside: FileReader = async (...args) =>
    (await import('../../spectra/database/read-in-thread.js')).readInThread(context, ...args);
  const readAside = sharesThread(context) ? aside : undefined;
  const beforeLiveChange = (action: string): void => {
    checkMayChangeLive(context);
    engine?.logbook.add('command', action, caller);
  };
  return new Database(files, engine?.live, {
    directory,
    memory,
    user: caller.user,
    readAside,
    beforeLiveChange,
    checkRights: rightsOf(caller, engine?.site),
    marksFiles: !isPrivileged(caller),
    reserve: () => engine?.diskReserve,
    whileChanging: context.holdSignals,
    afterStep: (order) => context.tentative?.ifTakenBack(() => databaseOf(context).undo(order)),
    control: context,
    notify: (notice) => context.notices?.add(notice),
  });
}

/** Everyone shares live/, and its gates steer the sort. */
export function checkMayChangeLive({ caller }: LoginContext): void {
  const barred = whyCannotIntervene(caller);
  if (barred)
    throw new UserError(`Only privileged users on the console can change live/, and ${barred}: COPY it first`);
}
