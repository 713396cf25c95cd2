// Visits every state that `step` can reach with one manifold, two detectors and coarse time, and checks the valve rules.
import { DEFAULT_SETTINGS } from '../../../src/autofill/config/settings.js';
import { resume } from '../../../src/autofill/cycle/restart.js';
import { newDatabase } from '../../../src/autofill/cycle/state.js';
import { Condition, Status } from '../../../src/autofill/cycle/status.js';
import { step } from '../../../src/autofill/cycle/step.js';
import { ADC, DRY, INPUT, LIQUID, RELAY, smallArray } from '../../support/cycle.js';

/** Each timeout is two ticks, and the closure and refill delays are one. */
const TICK_MS = 60_000;
const TIMEOUT_TICKS = 2;
const [INLET, OUTLET, EXHAUST, INHIBIT, KEY, MANIFOLD_SENSOR] = [10, 11, 20, 30, 31, 10];
const POSITIONS = [1, 2];
const START = { wallMs: Date.parse('2026-01-12T07:00:00Z'), monoMs: 0 };
const IN_FILL = Status.PURGING | Status.FILLING;

function arrayOfTwo(retries) {
  const { detectors, manifolds, exhaustValves, ...array } = smallArray({
    presets: [],
    refillDelayMin: retries ? 1 : 0,
  });
  const limitS = (TIMEOUT_TICKS * TICK_MS) / 1000;
  const closureDelayS = TICK_MS / 1000;
  return {
    ...array,
    dewars: [],
    detectors: detectors.slice(0, 2).map((each) => ({ ...each, maxFillS: limitS, closureDelayS })),
    manifolds: [{ ...manifolds[0], maxPurgeS: limitS, closureDelayS }],
    exhaustValves: exhaustValves.slice(0, 1),
  };
}

/** All that the plant can show in one step: each sensor wet or dry, with at most one other trouble. */
function plants() {
  const troubles = [{}, { key: true }, { lost: true }, ...POSITIONS.flatMap((n) => [{ bias: n }, { welded: n }])];
  const wetSets = [1, 2, MANIFOLD_SENSOR].reduce(
    (sets, sensor) => [...sets, ...sets.map((set) => [...set, sensor])],
    [[]],
  );
  return troubles.flatMap((trouble) => wetSets.map((wet) => plantOf({ wet, ...trouble })));
}

function plantOf(plant) {
  const { wet, key, lost, bias, welded } = plant;
  const isWelded = ({ card, channel }) => card === RELAY && channel === welded;
  const inputs = {
    millivolts: ({ card, channel }) => (card === ADC && wet.includes(channel) ? LIQUID : DRY),
    ageMs: () => 0,
    input: ({ channel }) => (channel === KEY ? key === true : channel === bias),
    works: (wire) => !(lost && wire.card === RELAY) && !isWelded(wire),
    stuckOn: isWelded,
  };
  return { ...plant, inputs };
}

/** In each step the plant shows anything, and a tick passes, or a command comes, or the controller restarts, or nothing. */
function events(kinds) {
  const commands = POSITIONS.flatMap((position) => kinds.map((kind) => ({ position, kind })));
  return [{}, { tick: true }, { restart: true }, ...commands];
}

const has = (unit, bits) => (unit.status & bits) !== 0;
const ticksSince = (monoMs, state) => (state.time.monoMs - monoMs) / TICK_MS;
/** Flags that only report. No valve depends on them, so states that differ in them alone are one state here. */
const REPORTS =
  Status.DIRTY |
  Status.ALARM |
  Status.WARNING |
  Status.WARN_CANCEL |
  Status.WARN_NOGAS |
  Status.WARN_FILLT |
  Status.UNDERFULL |
  Status.FILL_ABTD |
  Status.MISSED_FILL |
  Status.SUSPECT |
  Status.SCHEDFILL;
/** Flags that each step sets anew from its inputs before it looks at them. */
const READINGS = Status.LIQUID | Status.GAS | Status.OVERRIDE | Status.DT_OVERF;

/** What can matter to a valve from here on. Times count from now, and only while a timer runs. */
function keyOf(state) {
  const unit = (each) => [
    each.status & ~(REPORTS | READINGS),
    has(each, IN_FILL | Status.CLOSING) ? Math.min(TIMEOUT_TICKS, ticksSince(each.movedMonoMs, state)) : 0,
  ];
  const [manifold] = state.manifolds;
  const planned = (fill) => fill && Math.max(0, (fill.slotAtMs - state.time.wallMs) / TICK_MS);
  const detectors = state.detectors.map((each) => [
    ...unit(each),
    each.conditions & Condition.STUCK_OPEN,
    planned(each.next),
    planned(each.retry),
    has(each, IN_FILL) && each.fill.kind,
    each.retry || has(each, IN_FILL) ? each.purgeRetries : 0,
    each.warmAccepted,
    each.liquidSinceMonoMs !== null &&
      has(manifold, Status.VALVE_IN) &&
      each.liquidSinceMonoMs <= manifold.inletOpenedMonoMs,
  ]);
  const [first, second] = state.detectors;
  const order = has(first, Status.PURGING) && has(second, Status.PURGING) && first.beganMonoMs > second.beganMonoMs;
  return [...unit(manifold), order, ...detectors.flat()].join();
}

/** The first valve rule that this step breaks. It is judged from the outputs, the plant and the event. */
function brokenRule({ before, wasOn, on, state, plant, event, mostOpen }) {
  const open = POSITIONS.filter((position) => on.has(position));
  const [inlet, outlet] = [on.has(INLET), on.has(OUTLET)];
  const [manifold] = state.manifolds;
  const continued = (channel) => wasOn.has(channel) && on.has(channel) && !event.restart;
  if ((plant.key || plant.lost) && (inlet || outlet || open.length > 0)) return 'open under the key, or on a lost card';
  if (plant.welded && inlet) return 'the inlet feeds a welded valve';
  if (inlet && !outlet && open.length === 0) return 'the inlet is open alone';
  if (!inlet && (outlet || open.length > 0)) return 'a valve is open without the inlet';
  if (outlet && open.length > 0) return 'a detector is open during the purge';
  if (inlet && !(on.has(EXHAUST) && on.has(INHIBIT))) return 'liquid flows with no exhaust or no inhibit';
  if (open.length > mostOpen) return 'too many are open';
  if (continued(OUTLET) && plant.wet.includes(MANIFOLD_SENSOR)) return 'the outlet stays open on liquid';
  if (continued(OUTLET) && ticksSince(before.manifolds[0].movedMonoMs, state) >= TIMEOUT_TICKS)
    return 'the purge overruns';
  if (outlet && !state.detectors.some((each) => has(each, Status.PURGING))) return 'a purge for nobody';
  if (has(manifold, Status.OVERFULL) && inlet) return 'the inlet feeds an overfull manifold';
  for (const [index, detector] of state.detectors.entries()) {
    const [position, was] = [index + 1, before.detectors[index]];
    const asked = (...kinds) => event.position === position && kinds.includes(event.kind);
    const stuck = (was.conditions & Condition.STUCK_OPEN) !== 0;
    if (inlet && stuck && !asked('clear', 'avoid', 'fill')) return "a stuck valve is fed without a person's word";
    const spills = plant.wet.includes(position) && !on.has(position) && !has(detector, Status.CLOSING | Status.AVOIDED);
    if (inlet && spills) return 'the inlet feeds a shut valve that spills';
    const owed = was.next ?? was.retry ?? (event.restart ? null : was.fill);
    if (has(detector, IN_FILL) && !owed && !asked('fill')) return 'a fill that nobody asked for';
    if (!on.has(position)) continue;
    if (has(detector, Status.AVOIDED) || asked('avoid', 'cancel')) return 'open after AVOID or CANCEL';
    if (plant.bias === position && !detector.warmAccepted) return 'open in a bias shutdown';
    if (plant.wet.includes(position) && continued(position)) return 'a valve stays open on liquid';
    if (continued(position) && ticksSince(was.movedMonoMs, state) >= TIMEOUT_TICKS) return 'a fill overruns';
    if (!continued(position) && !wasOn.has(INLET)) return 'a valve opens with no purge before it';
  }
  return undefined;
}

/**
 * Returns the counts of states and steps, and the first broken rule with the way to it.
 * `kinds` are the commands that people give. `cycle` is the real `step` unless a test breaks it.
 */
export function explore({ kinds, retries = true, maxFillsPerManifold = 0, cycle = step }) {
  const settings = {
    ...DEFAULT_SETTINGS,
    liquidConfirmS: 0,
    frozenAfterMin: 0,
    maxFillsPerManifold,
    manualKeys: [{ card: INPUT, channel: KEY }],
    dewarInhibit: { card: RELAY, channel: INHIBIT },
  };
  const [allPlants, allEvents] = [plants(), events(kinds)];
  const unavoid = { to: 'detectors', positions: POSITIONS, action: { kind: 'unavoid' } };
  const fresh = resume(settings, newDatabase(arrayOfTwo(retries)), START).state;
  const queue = [{ state: cycle(settings, fresh, allPlants[0].inputs, [unavoid], START).state, on: new Set() }];
  const seen = new Set([keyOf(queue[0].state)]);
  let steps = 0;
  for (const from of queue) {
    const { state: before, on: wasOn } = from;
    for (const event of allEvents) {
      const laterMs = event.tick ? TICK_MS : 0;
      const time = { wallMs: before.time.wallMs + laterMs, monoMs: before.time.monoMs + laterMs };
      const start = event.restart ? resume(settings, before, time).state : before;
      const requests = event.kind
        ? [{ to: 'detectors', positions: [event.position], action: { kind: event.kind } }]
        : [];
      for (const plant of allPlants) {
        const { state, outputs } = cycle(settings, start, plant.inputs, requests, time);
        const on = new Set(outputs.map(({ channel }) => channel));
        const broken = brokenRule({ before, wasOn, on, state, plant, event, mostOpen: maxFillsPerManifold || 2 });
        steps++;
        if (broken) return { states: seen.size, steps, broken, way: wayTo({ from, event, plant }) };
        const key = keyOf(state);
        if (seen.has(key)) continue;
        seen.add(key);
        queue.push({ state, on, from, event, plant });
      }
    }
  }
  return { states: seen.size, steps, broken: undefined };
}

function wayTo({ from, event, plant }) {
  return from ? [...wayTo(from), JSON.stringify({ ...event, ...plant, inputs: undefined })] : [];
}
