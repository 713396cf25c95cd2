import { whyCannotIntervene } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import { defineCommand, EVERY_MENU } from '../core/command.js';
import { orWord } from '../../syntax/numbers.js';
import { message } from '../../syntax/outcome.js';
import { optional, wholeNumber } from '../../syntax/params.js';
import { LESSONS } from '../../help/tutorial/lessons.js';
import { Tutor } from '../../help/tutorial/tutor.js';

export const tutorial = defineCommand({
  spelling: 'TUTORIAL',
  menus: EVERY_MENU,
  summary: 'Learn a night shift on the demo, step by step',
  unlisted: true,
  needs: 'screen',
  unavailable({ engine, caller }) {
    if (!engine?.autofill.simulation) return 'TUTORIAL opens valves, so it needs a simulated plant: run "egam demo"';
    const barred = whyCannotIntervene(caller);
    return barred && `TUTORIAL opens valves, and ${barred}`;
  },
  keys: [{ key: 'C-t', args: 'HINT', when: ({ workspace }) => workspace.part(Tutor).running }],
  params: { action: optional(orWord(wholeNumber('lesson', 1, LESSONS.length), 'HINT', 'SKIP', 'STOP')) },
  run({ action }, context) {
    const tutor = context.workspace.part(Tutor);
    if (typeof action !== 'string') {
      tutor.start(context, action);
      return message('');
    }
    if (!tutor.step) throw new UserError('The tutorial is not running: TUTORIAL starts it');
    if (action === 'HINT') return message(tutor.step.hint);
    if (action === 'SKIP') tutor.start(context, tutor.lessonNumber + 1);
    else tutor.stop();
    return message(action === 'STOP' ? 'Stopped. TUTORIAL goes on from here.' : '');
  },
});
