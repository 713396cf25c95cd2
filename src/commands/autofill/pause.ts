import { overdueAfterMs, sinceCooledMs } from '../../autofill/cycle/overdue.js';
import { dueAtMs, soonestFill } from '../../autofill/cycle/schedule.js';
import { type Detector, isInService } from '../../autofill/cycle/state.js';
import { has, IN_FILL } from '../../autofill/cycle/status.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { MINUTE_MS } from '../../common/units.js';
import { counted } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import { localTime } from '../../engine/status/autofill.js';
import { required, type Value, wholeNumber } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { done, FOR_OPERATORS, remark } from './request.js';
import { freeText } from './values.js';

const minutesOfPause = wholeNumber('minutes', 1, 1440);
const length: Value<number> = {
  ...minutesOfPause,
  parse(typed, context) {
    const hours = /^(\d+(?:\.5)?)h$/i.exec(typed)?.[1];
    return minutesOfPause.parse(hours ? String(60 * Number(hours)) : typed.replace(/(?<=\d)m(in)?$/i, ''), context);
  },
};

const inService = (context: Context): Detector[] => engineOf(context).autofill.state.detectors.filter(isInService);

function isDueBy(detector: Detector, atMs: number): boolean {
  const planned = soonestFill(detector);
  return has(detector, IN_FILL) || (planned !== null && dueAtMs(planned) <= atMs);
}

const pause = defineCommand({
  ...FOR_OPERATORS,
  // A pause that is given under the manual key holds when the key is turned back.
  unavailable: undefined,
  spelling: 'PAUSE',
  unlisted: true,
  summary: 'Hold back all fills for some minutes',
  privateText: true,
  params: { minutes: required(length), reason: freeText('reason') },
  confirm({ minutes, reason }, context) {
    if (/^(h|hours?|d|days?|s|secs?|seconds?)( |$)/i.test(reason))
      throw new UserError(`That would be ${counted(minutes, 'minute')}: give the minutes, or hours as in 2h`);
    const running = inService(context).filter((detector) => has(detector, IN_FILL)).length;
    return running > 0 ? `Stop ${counted(running, 'fill')}, to be repeated after the pause?` : undefined;
  },
  async run({ minutes, reason }, context) {
    const engine = engineOf(context);
    const { autofill } = engine;
    await autofill.request({ to: 'pause', pause: { by: context.caller.user, reason, minutes } });
    const { state, settings } = autofill;
    const untilAtMs = state.general.pause?.untilAtMs ?? autofill.nowMs();
    const becomesOverdue = ({ cooled, config }: Detector): boolean =>
      cooled !== null &&
      sinceCooledMs(cooled, state.time) + minutes * MINUTE_MS >
        overdueAfterMs(settings, config, at(state.manifolds, config.manifold).config);
    const until = localTime(engine, untilAtMs);
    const sentences = [
      `All fills are paused until ${until.slice(11, 16)}, or until RESUME`,
      ...remark(inService(context), (each) => isDueBy(each, untilAtMs), 'filled afterwards'),
      ...remark(inService(context), becomesOverdue, 'OVERDUE by then'),
    ];
    return done(context, sentences, { until });
  },
});

const resume = defineCommand({
  ...FOR_OPERATORS,
  unavailable: undefined,
  spelling: 'RESUME',
  summary: 'End a pause, and start the fills that it held back',
  unlisted: true,
  params: {},
  async run(_, context) {
    const { autofill } = engineOf(context);
    if (!autofill.state.general.pause) return done(context, ['The fills are not paused']);
    await autofill.request({ to: 'pause', pause: null });
    return done(context, [
      'The pause is over',
      ...remark(inService(context), (each) => has(each, IN_FILL), 'filling now'),
    ]);
  },
});

export const pauseCommands: readonly Command[] = [pause, resume];
