import { manifoldLetter } from '../../autofill/config/array.js';
import { isInterlocked } from '../../autofill/cycle/holds.js';
import { namedFillAtMs } from '../../autofill/cycle/requests.js';
import { dueAtMs, slotAfter, soonestFill } from '../../autofill/cycle/schedule.js';
import { type Detector, isInService } from '../../autofill/cycle/state.js';
import { has, Status } from '../../autofill/cycle/status.js';
import { isHalfWarm } from '../../autofill/cycle/warmth.js';
import { describePositions, type Selection } from '../../autofill/positions.js';
import { clockText } from '../../autofill/presets.js';
import { UserError } from '../../common/errors.js';
import { SECOND_MS } from '../../common/units.js';
import { counted } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import { detectorInfo, localTime } from '../../engine/status/autofill.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, option, optional, required } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { askIfMultiple, detectorsAt, FOR_OPERATORS, remark, request } from './request.js';
import { positions, timeOfDay } from './values.js';

const positionsOf = (detectors: readonly Detector[]): string =>
  describePositions(detectors.map(({ config }) => config.position));

/** How many of a detector's fills would have run before this time. */
function fillsBefore(zone: string, detector: Detector, untilMs: number): number {
  const planned = soonestFill(detector);
  let count = 0;
  for (let atMs = planned && dueAtMs(planned); atMs !== null && atMs < untilMs; count++) {
    atMs = slotAfter(zone, detector, atMs);
  }
  return count;
}

/** Moving one fill to later in the day is what the command is for. Anything more may be a slip, such as a time just past. */
function timedQuestion(where: Selection, minuteOfDay: number, context: Context): string | undefined {
  const engine = engineOf(context);
  const { timezone } = engine.site.settings;
  const nowMs = engine.autofill.nowMs();
  const atMs = namedFillAtMs(timezone, minuteOfDay, nowMs);
  const tomorrow = localTime(engine, atMs).slice(0, 10) > localTime(engine).slice(0, 10);
  const when = `${tomorrow ? 'tomorrow ' : ''}at ${clockText(minuteOfDay)}`;
  const detectors = detectorsAt(context, where.positions);
  const skips = detectors.map((detector) => fillsBefore(timezone, detector, atMs));
  const skipped = Math.max(0, ...skips);
  const overdue = detectors.some((detector, index) => {
    if (skips[index] === 0) return false;
    const { since_good_fill_s, overdue_after_s } = detectorInfo(engine, detector);
    return (since_good_fill_s ?? 0) + (atMs - nowMs) / SECOND_MS > overdue_after_s;
  });
  if (skipped === 0 || (skipped === 1 && !tomorrow && !overdue)) return askIfMultiple(where, 'Fill', when);
  const tail = `${when}, and skip ${counted(skipped, 'fill')} before it`;
  return askIfMultiple(where, 'Fill', tail) ?? `Fill ${describePositions(where.positions)} ${tail}?`;
}

/** What someone who has just asked for a fill would not expect. */
function surprises(context: Context, chosen: readonly number[], timed: boolean): string[] {
  const engine = engineOf(context);
  const detectors = detectorsAt(context, chosen);
  if (timed) {
    const today = localTime(engine).slice(0, 10);
    const tomorrow = detectors.some(
      (detector) => (detectorInfo(engine, detector).next_fill ?? '').slice(0, 10) > today,
    );
    return [tomorrow ? 'That is tomorrow, and all fills before it are skipped' : 'Fills before it are skipped'];
  }
  const blocked = engine.autofill.state.manifolds.filter(
    (manifold) =>
      has(manifold, Status.DT_OVERF | Status.OVERFULL) &&
      detectors.some(({ config }) => config.manifold === manifold.index),
  );
  const missed = detectors.filter((detector) => has(detector, Status.MISSED_FILL));
  return [
    ...blocked.map(
      ({ index }) =>
        `Aborted at once: manifold ${manifoldLetter(index)} has an overfull alarm that you must CLEAR first`,
    ),
    ...[...new Set(missed.map(({ last }) => last?.reason))].flatMap((reason = '') =>
      remark(missed, ({ last }) => last?.reason === reason, `missed, as ${reason}`),
    ),
  ];
}

export const fill = defineCommand({
  ...FOR_OPERATORS,
  spelling: 'FIll',
  summary: 'Fill now, or set the time of the next fill',
  params: { where: required(positions), time: optional(timeOfDay), force: option(keyword('ON')) },
  confirm({ where, time, force }, context) {
    if (time !== undefined && force) throw new UserError('force=ON is only for a fill that starts now');
    if (time !== undefined) return timedQuestion(where, time, context);
    if (!force) return askIfMultiple(where, 'Fill', 'now');
    return `Fill ${describePositions(where.positions)} now, even if that feeds a valve that is stuck open?`;
  },
  run({ where, time: minuteOfDay, force }, context) {
    const { settings, state } = engineOf(context).autofill;
    const now = isInterlocked(state)
      ? 'NOT filling yet, as an interlock keeps every valve shut; the fill follows when the interlock is healthy'
      : state.general.pause
        ? 'NOT filling yet, as all fills are paused; it follows after RESUME, or when the pause ends'
        : 'filling now';
    const detectors = detectorsAt(context, where.positions);
    const warm = detectors.filter((detector) => isInService(detector) && isHalfWarm(settings, detector));
    const ask = (evenIfWarm: boolean): Promise<Outcome> =>
      request(
        context,
        where.positions,
        { kind: 'fill', minuteOfDay, evenIfWarm, forced: force !== undefined },
        minuteOfDay === undefined ? now : `next fill at ${clockText(minuteOfDay)}`,
        (chosen) => surprises(context, chosen, minuteOfDay !== undefined),
      );
    // Among cold detectors a half-warm one is left out, so that a FILL ALL does not take it along.
    if (warm.length === 0 || warm.length < detectors.length) return ask(false);
    const question = `${positionsOf(warm)}: half warm, and a fill can harm the crystal. Fill all the same?`;
    return { ...message(''), followUp: { question, run: () => ask(true) } };
  },
});
