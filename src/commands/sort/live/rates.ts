// RATES and REFERENCE: the past that the data is judged against.
import { describePositions } from '../../../autofill/positions.js';
import { UserError } from '../../../common/errors.js';
import { HOUR_MS, MINUTE_MS } from '../../../common/units.js';
import type { Sample } from '../../../engine/acquisition/watch/history.js';
import { detectorsText } from '../../../engine/acquisition/watch/incidents.js';
import { engineOf } from '../../../engine/call-context.js';
import { live, message, type Report } from '../../../syntax/outcome.js';
import { option, optional, text, wholeNumber } from '../../../syntax/params.js';
import { announce } from '../../core/announce.js';
import { type Command, defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { type Period, period } from '../../log/values.js';
import { acquisitionOf, FOR_EVERYONE, ON_SPY_TAB } from './acquisition.js';

const USUAL_SPAN_MS = 8 * HOUR_MS;
const NO_DETECTORS = 'The sort program names no detectors: give it a line such as detectors = "ge"';

interface Query {
  detector?: number | undefined;
  since?: Period | undefined;
  until?: Period | undefined;
}

/** With no start given, it is the last shift, or as much of it as there is. */
function stretchOf({ since, until }: Query, context: Context): { fromMs: number; toMs: number; samples: Sample[] } {
  const toMs = Math.min(until?.beforeMs ?? Infinity, engineOf(context).autofill.nowMs());
  const earliestMs = since?.fromMs ?? toMs - USUAL_SPAN_MS;
  const samples = acquisitionOf(context).monitor.history.samples.filter(
    (each) => each.toMs > earliestMs && each.fromMs < toMs,
  );
  return {
    fromMs: since ? earliestMs : Math.max(earliestMs, Math.min(samples[0]?.fromMs ?? earliestMs, toMs - MINUTE_MS)),
    toMs,
    samples,
  };
}

function ratesReport(query: Query, context: Context): Report<'rates'> {
  const [{ detector }, { isoTime }] = [query, engineOf(context).autofill];
  const { fromMs, toMs, samples } = stretchOf(query, context);
  const points = samples.map((sample) => ({
    ...{ start: isoTime(sample.fromMs), end: isoTime(sample.toMs), seconds: sample.seconds },
    per_s: detector === undefined ? sample.eventsPerS : (sample.hitsPerS[detector - sample.first] ?? null),
    bytes_per_s: sample.bytesPerS,
    drift_percent: detector === undefined ? null : (sample.driftPercent[detector - sample.first] ?? null),
  }));
  const runs = acquisitionOf(context)
    .book.all.filter(({ startMs }) => startMs >= fromMs && startMs <= toMs)
    .map(({ number, startMs }) => ({ number, start: isoTime(startMs) }));
  return {
    view: 'rates',
    result: { since: isoTime(fromMs), until: isoTime(toMs), detector: detector ?? null, points, runs },
  };
}

const rates = defineTableCommand({
  ...ON_SPY_TAB,
  spelling: 'RAtes',
  summary: "Chart the event rate, or one detector's rate and drift",
  params: {
    detector: optional(wholeNumber('detector', 0, 1_000_000)),
    since: option(period),
    until: option(period),
  },
  run(query, context) {
    const [{ detector, since }, { history, detectors }] = [query, acquisitionOf(context).monitor];
    const { fromMs, toMs } = stretchOf(query, context);
    if (since && fromMs >= toMs)
      throw new UserError(`since=${since.typed} is not before ${query.until ? `until=${query.until.typed}` : 'now'}`);
    const hasCounted = (number: number): boolean =>
      history.samples.some(({ first, hitsPerS }) => hitsPerS[number - first] !== undefined);
    if (detector !== undefined && !detectors?.numbers.includes(detector) && !hasCounted(detector))
      throw new UserError(
        detectors
          ? `There is no detector ${detector}. The detectors are ${describePositions(detectors.numbers)}`
          : NO_DETECTORS,
      );
    return live(() => ratesReport(query, context));
  },
});

/** Reads `7` or `1-9,12`. */
function detectorsIn(typed: string, known: readonly number[]): number[] {
  return typed.split(',').flatMap((part) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    const chosen = known.filter((number) => number >= Number(first) && number <= Number(last));
    if (chosen.length > 0) return chosen;
    throw new UserError(`"${part}" is not among the detectors, which are ${describePositions(known)}`);
  });
}

const reference = defineCommand({
  ...FOR_EVERYONE,
  spelling: 'REFERENCE',
  summary: 'Take the present rates, gains and widths as the usual ones',
  params: { detectors: optional({ ...text('detectors'), list: true }) },
  confirm: ({ detectors }) =>
    detectors === undefined
      ? 'Take every rate and gain, as it is now, to be normal? Their warnings will end.'
      : undefined,
  run({ detectors: typed }, context) {
    const { data, detectors } = acquisitionOf(context).monitor;
    if (typed !== undefined && !detectors) throw new UserError(NO_DETECTORS);
    const chosen =
      typed === undefined ? (detectors?.numbers ?? []) : [...new Set(detectorsIn(typed, detectors?.numbers ?? []))];
    detectors?.takeReference(chosen);
    if (typed === undefined) data.forgetRate();
    data.forgetInherited();
    const subject = typed === undefined ? 'the rate and every detector' : detectorsText(chosen);
    announce(context, `took a new reference for ${subject}.`);
    return message(`What comes from now on is the reference for ${subject}.`, { detectors: chosen });
  },
});

export const rateCommands: readonly Command[] = [rates, reference];
