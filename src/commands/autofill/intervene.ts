import { MAX_DELAY_MIN } from '../../autofill/cycle/requests.js';
import type { Detector } from '../../autofill/cycle/state.js';
import { Condition, has, hasCondition, Status } from '../../autofill/cycle/status.js';
import { required, wholeNumber } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import { avoid } from './avoid.js';
import { fill } from './fill.js';
import { askIfMultiple, detectorsAt, FOR_OPERATORS, ON_THE_MENU, remark, request } from './request.js';
import { positions } from './values.js';

const delay = defineCommand({
  ...FOR_OPERATORS,
  spelling: 'DElay',
  summary: 'Put off the next fill, by up to an hour in all',
  params: { where: required(positions), minutes: required(wholeNumber('minutes', 1, MAX_DELAY_MIN)) },
  confirm: ({ where, minutes }) => askIfMultiple(where, 'Delay', `by ${minutes} min`),
  run: ({ where, minutes }, context) =>
    request(context, where.positions, { kind: 'delay', minutes }, `next fill delayed by ${minutes} min`),
});

const timeout = defineCommand({
  ...ON_THE_MENU,
  spelling: 'TO',
  summary: 'Set the longest that a fill may take',
  params: { where: required(positions), minutes: required(wholeNumber('minutes', 1, 60)) },
  confirm: ({ where, minutes }) => askIfMultiple(where, 'Set the timeout of', `to ${minutes} min`),
  run: ({ where, minutes }, context) =>
    request(context, where.positions, { kind: 'timeout', seconds: 60 * minutes }, `timeout ${minutes} min`),
});

/** A command that takes positions and nothing else. */
function onPositions(
  kind: 'unavoid' | 'clear' | 'cancel',
  { spelling, summary, verb, effect }: Record<'spelling' | 'summary' | 'verb' | 'effect', string>,
  remarks: (detectors: Detector[]) => string[] = () => [],
): Command {
  return defineCommand({
    ...FOR_OPERATORS,
    spelling,
    summary,
    params: { where: required(positions) },
    confirm: ({ where }) => askIfMultiple(where, verb),
    run: ({ where }, context) =>
      request(context, where.positions, { kind }, effect, (chosen) => remarks(detectorsAt(context, chosen))),
  });
}

const unavoid = onPositions(
  'unavoid',
  { spelling: 'UNavoid', summary: 'Let detectors be filled again', verb: 'Unavoid', effect: 'unavoided' },
  (detectors) => [
    ...remark(detectors, (each) => has(each, Status.AVOIDED), 'warm, so avoided again; UNAVOID once more to cool it'),
    ...remark(
      detectors,
      (each) => each.config.everyMin !== undefined && each.next !== null && !each.cooled?.filled,
      'its first fill is in 5 min, and the interval counts from that',
    ),
    ...remark(detectors, (each) => each.warmAccepted, 'still warm'),
    ...remark(detectors, (each) => hasCondition(each, Condition.OVERDUE), 'overdue, so FILL it'),
    ...remark(detectors, (each) => !has(each, Status.AVOIDED) && !each.next, 'no fill is scheduled'),
  ],
);

const clear = onPositions(
  'clear',
  { spelling: 'CLear', summary: 'Clear errors and warnings', verb: 'Clear the alarms of', effect: 'cleared' },
  (detectors) => [
    ...remark(
      detectors,
      (each) => has(each, Status.ALARM | Status.WARNING | Status.SHUTDOWN | Status.TOO_WARM),
      'the cause is still there',
    ),
    ...remark(detectors, (each) => hasCondition(each, Condition.OVERDUE), 'overdue until it has had a good fill'),
    ...remark(detectors, (each) => each.outOfService !== null, 'out of service until UNAVOID or AVOID'),
  ],
);

const cancel = onPositions('cancel', {
  spelling: 'CAncel',
  summary: 'Stop a fill that is running, delayed or asked for',
  verb: 'Cancel the fills of',
  effect: 'fill cancelled',
});

export const interventions: readonly Command[] = [fill, delay, timeout, avoid, unavoid, clear, cancel];
