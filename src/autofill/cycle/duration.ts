// What the length of a fill says about it. Cold gas, a short circuit and a crossed pipe all look like liquid too soon.
import { clamp, median } from '../../common/collections.js';
import { SECOND_MS, secondsText } from '../../common/units.js';
import type { Draft } from './draft.js';
import { cooledAgo, longestGapMs, sinceCooledMs } from './overdue.js';
import type { Detector, FillRecord } from './state.js';
import { has, Status } from './status.js';
import { rememberDuration, sinceMovedS, USUAL_OF_LATEST, usualS } from './unit.js';
import { isWarmOrWarming } from './warmth.js';

const FILLS_BEFORE_USUAL_IS_KNOWN = 3;
const FAR_FROM_USUAL = { fraction: 0.5, leastS: 2 };
const FAR_SHORTER = { fraction: 0.5, leastS: 1 };
/** A length counts when it is the median of this many fills in a row. */
const RUN_OF_FILLS = 5;
/** For about this share of a usual fill only gas reaches the detector. */
const COOLING_THE_LINE = 1 / 3;
/** A good fill of less than this share of what was expected may have left some lacking, and the next must show it. */
const ENOUGH = 0.8;
/** So a fill of nearly the usual length is never doubted, however many short ones came before. */
const MAX_NEEDED = ENOUGH / FAR_SHORTER.fraction;
/** Stands in for the usual duration of a detector that has had no good fill. Timeouts are set at a few times usual. */
const MIN_SHARE_OF_TIMEOUT = 0.1;

/** A short fill that nobody scheduled is a top-up, which says nothing about the detector. */
export function judgeDuration(detector: Detector, durationS: number): 'usual' | 'unusual' | 'top-up' {
  const usual = usualS(detector);
  if (
    usual === null ||
    Math.abs(durationS - usual) <= Math.max(FAR_FROM_USUAL.fraction * usual, FAR_FROM_USUAL.leastS)
  ) {
    return 'usual';
  }
  if (durationS < usual && !has(detector, Status.SCHEDFILL)) return 'top-up';
  return detector.recentS.length >= FILLS_BEFORE_USUAL_IS_KNOWN ? 'unusual' : 'usual';
}

/** Why the liquid that is about to end this fill is not to be believed, or undefined if it is. */
export function doubtAbout(draft: Draft, detector: Detector, leastOpenS: number): string | undefined {
  const { settings } = draft;
  const wetAfterS = Math.max(0, (detector.liquidSinceMonoMs ?? 0) - detector.movedMonoMs) / SECOND_MS;
  const wet = `liquid showed after only ${secondsText(wetAfterS)} s`;
  if (wetAfterS < FAR_SHORTER.fraction * leastOpenS) return `${wet}, and least_open_s is ${leastOpenS}`;

  // The waits for confirmation and for least_open_s are the same in every fill, and would hide a short one.
  const flowedS = Math.min(wetAfterS, sinceMovedS(draft, detector) - settings.liquidConfirmS);
  const usual = usualS(detector);
  const isFarShorter = (expectedS: number): boolean =>
    flowedS < FAR_SHORTER.fraction * expectedS && expectedS - flowedS > FAR_SHORTER.leastS;
  const compared = usual === null ? wet : `${wet}, and a fill usually takes ${secondsText(usual)} s`;
  const warmS = usual === null ? MIN_SHARE_OF_TIMEOUT * detector.config.maxFillS : usual - settings.liquidConfirmS;
  if (isWarmOrWarming(settings, detector) && isFarShorter(warmS)) return `the crystal is warm, but ${compared}`;
  const fullS = fullFillS(detector);
  if (fullS === undefined) return undefined;
  const expectedS = (fullS - settings.liquidConfirmS) * shareOfTimeFor(shareNeeded(draft, detector));
  return isFarShorter(expectedS) ? compared : undefined;
}

/** The time that a whole fill can be counted on to take. Frost lengthens fills for days, until it is thawed. */
function fullFillS({ recentS }: Detector): number | undefined {
  if (recentS.length < FILLS_BEFORE_USUAL_IS_KNOWN) return undefined;
  const runs = Math.max(1, recentS.length - RUN_OF_FILLS + 1);
  return Math.min(
    ...Array.from({ length: runs }, (_, first) => median(recentS.slice(first, first + RUN_OF_FILLS)) ?? 0),
  );
}

/** The boil-off that a usual fill replaces. The presets may have been changed since the usual fills were made. */
function usualGapMs({ config, recentGapsS }: Detector): number {
  return Math.max(longestGapMs(config), (median(recentGapsS) ?? 0) * SECOND_MS);
}

/** How much of a usual fill the detector needs by now, at the least. */
function shareNeeded({ state }: Draft, detector: Detector): number {
  const { cooled } = detector;
  if (!cooled) return 0;
  const boiledOff = (sinceCooledMs(cooled, state.time) - cooled.lackingAfterMs) / usualGapMs(detector);
  return Math.min(MAX_NEEDED, cooled.lacking + clamp(boiledOff, 0, 1));
}

/** How much of a usual fill's liquid has come when this share of its time is over. */
function shareDelivered(shareOfTime: number): number {
  return Math.max(0, (shareOfTime - COOLING_THE_LINE) / (1 - COOLING_THE_LINE));
}

/** The share of a usual fill's time that brings this share of its liquid. Soon after a fill the line is still cold. */
function shareOfTimeFor(shareOfLiquid: number): number {
  if (shareOfLiquid > 1) return shareOfLiquid;
  const withWarmLine = COOLING_THE_LINE + (1 - COOLING_THE_LINE) * shareOfLiquid;
  return Math.min(withWarmLine, shareOfLiquid / (1 - COOLING_THE_LINE));
}

/** Notes liquid that went in without making a good fill, so that the next fill is not doubted for being shorter. */
export function noteLiquidTaken(draft: Draft, detector: Detector, openS: number): void {
  const { cooled } = detector;
  const fullS = fullFillS(detector);
  if (!cooled || !fullS) return;
  const lacking = Math.max(0, shareNeeded(draft, detector) - shareDelivered(openS / fullS));
  detector.cooled = { ...cooled, lacking, lackingAfterMs: sinceCooledMs(cooled, draft.state.time) };
}

/** Takes in a fill that found liquid and has passed its closure delay. */
export function noteFill(draft: Draft, detector: Detector, { status, kind, durationS }: FillRecord): void {
  const { time } = draft.state;
  const { cooled, thermometer } = detector;
  const share = durationS / (fullFillS(detector) ?? durationS);
  if (status !== 'OK') {
    // Fills can really become shorter, as with a higher pressure. A few days of them, with a cold crystal, prove it.
    const outlastedLeastOpen = durationS > draft.settings.leastOpenS + FAR_SHORTER.leastS;
    const telling = kind === 'scheduled' && outlastedLeastOpen && share >= COOLING_THE_LINE;
    if (telling && !isWarmOrWarming(draft.settings, detector)) rememberDuration(detector, durationS);
    return;
  }
  const needed = shareNeeded(draft, detector);
  const lacking = share < ENOUGH * Math.min(1, needed) ? needed - shareDelivered(share) : 0;
  // A preset that comes soon after another fill is a top-up too.
  const soonAfter = Math.max(share, needed) < FAR_SHORTER.fraction;
  if (!soonAfter && judgeDuration(detector, durationS) !== 'top-up') {
    rememberDuration(detector, durationS);
    const gapS = cooled?.filled ? [Math.round(sinceCooledMs(cooled, time) / SECOND_MS)] : [];
    detector.recentGapsS = [...detector.recentGapsS, ...gapS].slice(-USUAL_OF_LATEST);
  }
  detector.cooled = { ...cooledAgo(time, time.monoMs - detector.movedMonoMs, true), lacking };
  if (thermometer) thermometer.coldestK = null;
}
