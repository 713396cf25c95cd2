// AT, EVERY, JOBS and KILL.
import { whyCannotIntervene, whyCannotOperate } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import type { Job } from '../../engine/job-list.js';
import { moment, period, type Timing } from '../../scripting/timing.js';
import { orWord } from '../../syntax/numbers.js';
import { live, message } from '../../syntax/outcome.js';
import { required, rest, text, type Value, wholeNumber } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { whyNot } from '../core/lookup.js';
import { checkForLater, perform } from '../core/perform.js';
import { defineTableCommand } from '../csv/table-command.js';
import { ANYWHERE, definePassingOn, takeYes } from './script-command.js';
import { storedLogin, unattended } from './unattended.js';

export interface JobResults {
  jobs: { jobs: { job: number; kind: Job['kind']; user: string; text: string; state: string }[] };
}

function timerCommand(spelling: string, summary: string, when: Value<() => Timing, Context>): Command {
  return definePassingOn({
    ...ANYWHERE,
    spelling,
    summary,
    params: { when: required(when), words: rest(text('[--yes] command')) },
    async run(args, context) {
      const { Timer } = await import('../../scripting/timer.js');
      const { yes, words } = takeYes(args.words);
      const { command, line, question } = checkForLater(words.join(' '), context);
      if (['AT', 'EVERY', 'QUIT'].includes(command.name)) throw new UserError(`A timer cannot run ${command.name}`);
      const start = (confirmed: boolean): ReturnType<typeof message> => {
        const timing = args.when();
        const needsLogin = !context.builtIn.includes(command) || whyNot(command, unattended(context)) !== undefined;
        const order = { line, yes: confirmed, needsLogin, login: storedLogin(context) };
        const { job, outlastsLogin } = new Timer(timing, order, context, { perform, unattended });
        const text = `Job ${job.number}: ${line}, ${timing.text}`;
        if (outlastsLogin) context.engine?.logbook.add('command', text, context.caller);
        const until = outlastsLogin ? 'even if you log out' : 'while you stay logged in';
        const remark = replaceResumed(job, context);
        return message(`${text}, ${until}. KILL ${job.number} cancels it.${remark}`, { job: job.number });
      };
      // Nobody may be there when it is due, so its question is put now.
      if (question === undefined || yes) return start(yes);
      return {
        ...message(''),
        followUp: {
          question: `${args.when().text.replace(/^./, (first) => first.toUpperCase())}: ${question}`,
          run: () => start(true),
        },
      };
    },
  });
}

/** A script that sets its timers at each start of the engine must not add a fill each time. Gives a remark, if any. */
function replaceResumed({ number }: Job, { engine, caller }: Context): string {
  const twin = engine?.storedTimers.resumedTwinOf(number);
  if (!engine || !twin) return '';
  engine.logbook.add('command', `Job ${twin.job} cancelled, as job ${number} is the same: ${twin.line}`, caller);
  engine.siteState.jobs.all.find((job) => job.number === twin.job)?.stop();
  return ` It replaces job ${twin.job}.`;
}

function visibleJobs({ workspace, engine }: Context): Job[] {
  return [...workspace.jobs.all, ...(engine ? engine.siteState.jobs.all : [])].sort((a, b) => a.number - b.number);
}

const jobs = defineTableCommand({
  ...ANYWHERE,
  spelling: 'JOBS',
  summary: 'List the timers and the scripts that are running',
  params: {},
  run: (_, context) =>
    live(() => {
      const all = visibleJobs(context).map(({ number, kind, user, text, state }) => ({
        job: number,
        kind,
        user,
        text,
        state: state(),
      }));
      return { view: 'jobs', result: { jobs: all } };
    }),
});

const kill = defineCommand({
  ...ANYWHERE,
  spelling: 'KILL',
  summary: 'Cancel a timer, or end a script',
  params: {
    job: required({
      ...orWord(wholeNumber('job', 1, Number.MAX_SAFE_INTEGER), 'ALL'),
      complete: (_, context: Context) => [...visibleJobs(context).map(({ number }) => String(number)), 'ALL'],
    }),
  },
  run({ job }, context) {
    const { caller, workspace, engine } = context;
    const ofLogin = (each: Job): boolean => workspace.jobs.all.includes(each);
    const whyBarred = (each: Job): string | undefined =>
      ofLogin(each) ? undefined : (each.user === caller.user ? whyCannotOperate : whyCannotIntervene)(caller);
    const chosen = visibleJobs(context).filter((each) =>
      job === 'ALL' ? ofLogin(each) || (each.user === caller.user && !whyBarred(each)) : each.number === job,
    );
    if (job !== 'ALL' && chosen.length === 0) throw new UserError(`There is no job ${job}: JOBS lists them`);
    const barred = chosen.map(whyBarred).find(Boolean);
    if (barred) throw new UserError(`Job ${job} is the crew's, and ${barred}`);
    const wereStored = !chosen.every(ofLogin);
    for (const each of chosen) {
      if (!ofLogin(each)) engine?.logbook.add('command', `Job ${each.number} cancelled: ${each.text}`, caller);
      each.stop();
    }
    const [only] = job === 'ALL' ? [] : chosen;
    const text = only ? `job ${only.number}, ${only.text}` : counted(chosen.length, 'job');
    const isUnsaved = engine?.store.trouble !== undefined && wereStored;
    const caution = isUnsaved
      ? ' The store is not being written, so a timer may come back after a restart. Look at JOBS then.'
      : '';
    return message(`Ended ${text}.${caution}`, { jobs: chosen.map(({ number }) => number) });
  },
});

export const jobCommands: readonly Command[] = [
  timerCommand('AT', 'Run a command at a time of day, or after a delay', moment),
  timerCommand('EVERY', 'Run a command again and again', period),
  jobs,
  kill,
];

declare module '../../syntax/outcome.js' {
  interface Results extends JobResults {}
}
