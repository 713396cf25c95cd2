// COMMISSION: the checks that take a new site from its wiring to its first fills.
import { describePositions } from '../../../autofill/positions.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { live, message, type Outcome } from '../../../syntax/outcome.js';
import { keyword, optional, text } from '../../../syntax/params.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { alert } from '../alert.js';
import { INTERVENES } from '../request.js';
import { channelInfos } from './channels.js';
import { testValves, testWatchdogs } from './outputs.js';
import { noteResult, resultsOf, type Step, STEPS } from './progress.js';
import { proposals, setThresholds, thresholdInfos } from './thresholds.js';

const NAMES = Object.keys(STEPS) as Step[];

function checklist(context: Context): Outcome {
  return live(() => {
    const results = resultsOf(context);
    const steps = NAMES.map((step) => {
      const { passed = null, summary = null, time = null, user = null } = results[step] ?? {};
      return { step, task: STEPS[step], passed, summary, time, user };
    });
    return { view: 'commissioning', result: { steps } };
  });
}

function showInputs(context: Context): Outcome {
  const suspects = channelInfos(context).filter(({ suspect }) => suspect);
  const [first] = suspects;
  const summary = first
    ? `${counted(suspects.length, 'channel')} looked wrong, such as ${first.use}: ${first.meaning}`
    : 'Every channel had a reading, and all were at rest';
  noteResult(context, 'INPUTS', !first, summary);
  return live(() => ({ view: 'channels', result: { channels: channelInfos(context) } }));
}

async function sendTest(context: Context): Promise<Outcome> {
  noteResult(context, 'ALERT', false, 'The last test alert is not known to have arrived');
  const { result } = await alert.bind([{ text: 'TEST', quoted: false }], context).run();
  const line = 'message' in result ? result.message : '';
  const run = (): Outcome => message(noteResult(context, 'ALERT', true, 'The test alert arrived'));
  return { ...message(''), followUp: { question: `${line} Has it reached the people who are to get it?`, run } };
}

export const commission = defineTableCommand({
  ...INTERVENES,
  spelling: 'COMMISSION',
  menus: ['AUTOFILL', 'ADMIN'],
  unlisted: true,
  summary: 'Check a new site step by step, from its wiring to its alerts',
  views: ['commissioning', 'channels', 'thresholds'],
  params: { step: optional({ ...keyword(...NAMES), label: 'step' }), which: optional(text('which|SET')) },
  confirm({ step, which }, context) {
    if (step !== 'THRESHOLDS' || which?.toUpperCase() !== 'SET') return undefined;
    // A fill that was recorded as OK proves nothing here, as a threshold that is too low takes cold gas for liquid.
    const positions = describePositions(proposals(context).map(({ position }) => position));
    return `Did you see liquid come out at the end of the last fill of ${positions}?`;
  },
  hasTable: ({ step = 'INPUTS', which }) => ['INPUTS', 'THRESHOLDS'].includes(step) && which === undefined,
  run({ step, which }, context) {
    if (step === 'VALVES') return testValves(context, which);
    if (step === 'THRESHOLDS' && which?.toUpperCase() === 'SET') return setThresholds(context);
    if (which !== undefined) throw new UserError(`Did not expect "${which}"`);
    if (step === 'THRESHOLDS')
      return live(() => ({ view: 'thresholds', result: { detectors: thresholdInfos(context) } }));
    if (step === 'WATCHDOG') return testWatchdogs(context);
    if (step === 'ALERT') return sendTest(context);
    return step === 'INPUTS' ? showInputs(context) : checklist(context);
  },
});
