// Commands about the site's own files: BACKUP, TAKEOVER and RELOAD.
import { orUndefined, UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import type { Packed } from '../../engine/backup/pack.js';
import { engineOf } from '../../engine/call-context.js';
import { workFile } from '../../engine/site/paths.js';
import { message } from '../../syntax/outcome.js';
import { required } from '../../syntax/params.js';
import { databaseOf } from '../../workspace/database/open.js';
import { type Command, defineCommand } from '../core/command.js';
import { fileName } from '../core/file-values.js';
import { done } from './request.js';

const MAX_NAMED_CHANGES = 3;
const FOR_ADMIN = { menus: ['ADMIN'], unlisted: true, needs: 'engine', privilege: 'intervene' } as const;

const backup = defineCommand({
  ...FOR_ADMIN,
  spelling: 'BACKUP',
  summary: 'Write the whole site to one tar file',
  // It holds every secret of the site, so it is for those who can read them as it is.
  unavailable: ({ engine, files }) =>
    engine && orUndefined(() => files.resolve(workFile(engine.site.directory, 'site'))) === undefined
      ? "BACKUP works only on the owner's own terminals, as it holds the site's secrets"
      : undefined,
  params: { file: required(fileName('file')) },
  async run({ file: { name, path } }, context) {
    const { site, store, autofill, readings } = engineOf(context);
    const { directory } = site;
    const { backupSentences, buildBackup, bytesNeeded, checkNotAmongData } =
      await import('../../engine/backup/back-up.js');
    checkNotAmongData(site.dataDirectory, path, name);
    if (store.trouble !== undefined)
      throw new UserError(
        'The store is not being written (S_ALONE). In a shell, "egam backup" can still save what is on the disk',
      );
    readings.write();
    context.progress(`Writing ${name}`);
    let packed!: Packed;
    await databaseOf(context).writeWith(name, bytesNeeded(directory), async (partial) => {
      packed = await buildBackup({ directory, name, partial, madeMs: autofill.nowMs() }, context);
    });
    return message(backupSentences(name, packed).join(' '), { file: path, ...packed });
  },
});

const takeover = defineCommand({
  ...FOR_ADMIN,
  spelling: 'TAKEOVER',
  summary: 'Let a restored site work the plant, once the old one is stopped',
  params: {},
  confirm: (_, context) =>
    engineOf(context).takeover.pending
      ? 'Is the old site stopped, so that it cannot start again by itself?'
      : undefined,
  async run(_, context) {
    const engine = engineOf(context);
    if (!engine.takeover.pending)
      return message('This site works its plant already, so there is nothing to take over.');
    await engine.takeOver();
    engine.siteState.announce(
      `${context.caller.user} gave TAKEOVER: this site now works the plant.`,
      context.workspace,
    );
    const { simulation, systemState: state, board } = engine.autofill;
    const alarms = board.alarms.length > 0 ? [`The state is ${state}: SHOW ALARMS says why`] : [];
    return done(context, [`This site now works the ${simulation ? 'SIMULATED ' : ''}plant`, ...alarms], { state });
  },
});

const reload = defineCommand({
  ...FOR_ADMIN,
  spelling: 'RELOAD',
  summary: 'Read site.toml again, and use what needs no restart',
  params: {},
  async run(_, context) {
    const engine = engineOf(context);
    const { reloadable, restart, dgen, sourceProblems } = await engine.reload(context);
    const { limitsWait } = engine.autofill;
    const afterFills = reloadable.filter((name) => limitsWait && name.startsWith('autofill.'));
    const applied = reloadable.filter((name) => !afterFills.includes(name));
    const about = (heading: string, names: readonly string[]): string[] =>
      names.length > 0 ? [`${heading}: ${listed(names, 'and')}`] : [];
    const sentences = [
      ...about('Now in force', applied),
      ...about('In force when the running fills have ended', afterFills),
      ...(limitsWait && afterFills.length === 0 ? ['The limits of an earlier RELOAD wait for the fills to end'] : []),
      ...about('Not in force until a restart', restart),
      ...about(
        'Not in force until DGEN',
        dgen.length > MAX_NAMED_CHANGES
          ? [...dgen.slice(0, MAX_NAMED_CHANGES), `${dgen.length - MAX_NAMED_CHANGES} more that DGEN CHECK lists`]
          : dgen,
      ),
      ...about('The source has an error', sourceProblems.slice(0, 1)),
    ];
    const fields = { applied, after_fills: afterFills, needs_restart: restart, needs_dgen: dgen };
    return message(`${sentences.join('. ') || 'No setting has changed'}.`, fields);
  },
});

export const siteCommands: readonly Command[] = [backup, takeover, reload];
