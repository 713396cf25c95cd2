import { sumOf } from '../../common/collections.js';
import { HOUR_MS, MINUTE_MS, spanText } from '../../common/units.js';
import { listed } from '../../common/words.js';
import { isoIn } from '../../common/zone.js';
import type { FillSettings } from '../config/settings.js';
import { dewarPercent, INHIBIT_AFTER_FILL_MS, isInhibited, isRefilled, LONGEST_ROUND_MS } from '../cycle/dewars.js';
import { dueAtMs, slotAfter, soonestFill } from '../cycle/schedule.js';
import { type CycleState, type Dewar, presentDetectors, type TankFailure } from '../cycle/state.js';
import { failureOf, NEARLY_EMPTY_PERCENT, tanksFeeding } from '../cycle/tanks.js';
import { type Alarm, alarmAbout } from './alarm.js';

/** Fills that follow one another sooner than the inhibit ends are one round. */
const ROUND_GAP_MS = INHIBIT_AFTER_FILL_MS + 10 * MINUTE_MS;

function roundsWithin({ timezone }: FillSettings, state: CycleState, spanMs: number): number {
  const times = presentDetectors(state).flatMap((detector) => {
    const [planned, own] = [soonestFill(detector), [] as number[]];
    for (let atMs = planned && dueAtMs(planned); atMs !== null && atMs <= state.time.wallMs + spanMs;) {
      own.push(atMs);
      atMs = slotAfter(timezone, detector, atMs);
    }
    return own;
  });
  let [rounds, startMs, lastMs] = [0, -Infinity, -Infinity];
  for (const atMs of times.sort((a, b) => a - b)) {
    if (atMs - lastMs > ROUND_GAP_MS || atMs - startMs >= LONGEST_ROUND_MS) [rounds, startMs] = [rounds + 1, atMs];
    lastMs = atMs;
  }
  return rounds;
}

function levelWarning(settings: FillSettings, state: CycleState, dewar: Dewar): Alarm[] {
  const [{ name }, percent] = [dewar.config, dewarPercent(settings, dewar)];
  const warning = (kind: 'DEWAR' | 'TANK', text: string): Alarm[] => [
    alarmAbout(kind, name, 'WARNING', text, ['supply tank', 'dewar filling system', 'level sensor']),
  ];
  if (percent === null) return warning('DEWAR', `${name}: level sensor out of range`);
  if (percent <= NEARLY_EMPTY_PERCENT) return warning('TANK', `${name} is empty, or nearly`);
  const uses = dewar.roundUsePercent;
  const roundPercent = Math.max(0, ...uses);
  // During a round the level is meant to fall, and the dewar may be refilled after it.
  const atRest = isInhibited(state) && isRefilled(settings, dewar) ? (dewar.roundStartPercent ?? percent) : percent;
  if (atRest < roundPercent)
    return warning('TANK', `${name} will run dry: a round of fills takes ${Math.round(roundPercent)}%`);
  if (roundPercent === 0 || isRefilled(settings, dewar)) return [];
  const rounds = roundsWithin(settings, state, settings.tankWarningH * HOUR_MS);
  const usePercent = Math.max(roundPercent, (sumOf(uses) / uses.length) * rounds);
  if (atRest - NEARLY_EMPTY_PERCENT >= usePercent) return [];
  const span = spanText(settings.tankWarningH * 3600);
  return warning(
    'TANK',
    `${name} will run dry within ${span}: the fills in that time take about ${Math.round(usePercent)}%`,
  );
}

function failureWarning(
  settings: FillSettings,
  state: CycleState,
  { name, failedAtMs, percent }: TankFailure,
): Alarm[] {
  const tank = settings.tanks.find((each) => each.name === name && each.valve);
  if (!tank) return [];
  const inUse = new Set(tank.manifolds.flatMap((manifold) => tanksFeeding(settings, state, manifold)[0]?.name ?? []));
  const spares = [...inUse].filter((other) => !failureOf(state, other));
  const isEmpty = percent !== null && percent <= NEARLY_EMPTY_PERCENT;
  const gauge = percent === null ? '' : ` although it read ${Math.round(percent)}%`;
  const what = isEmpty ? 'is empty' : `gave no liquid at ${isoIn(settings.timezone, failedAtMs).slice(11, 16)}${gauge}`;
  const hasSpare = spares.length === inUse.size;
  const text = `${name} ${what}, ${hasSpare ? `so the fills now draw on ${listed(spares, 'and')}` : 'and no spare is left'}`;
  const causes = [
    isEmpty ? 'the tank: change or refill it' : 'its level, pressure and valve',
    `give TANK "${name}" FULL when it is ready`,
  ];
  // Each change of tank, and the loss of the last spare, is news even to those who knew of a low level.
  return [
    alarmAbout(
      'TANK',
      `${name} ${hasSpare ? 'changed over' : 'no spare'}`,
      hasSpare ? 'WARNING' : 'FILL_ERR',
      text,
      causes,
    ),
  ];
}

export function tankWarnings(settings: FillSettings, state: CycleState): Alarm[] {
  const failures = state.general.tankFailures?.filter(({ isOver }) => !isOver) ?? [];
  if (!presentDetectors(state).some((detector) => soonestFill(detector) ?? detector.fill)) return [];
  const ofFailures = new Map(failures.map((failure) => [failure.name, failureWarning(settings, state, failure)]));
  const gauged = state.dewars.filter(({ mv, config }) => mv !== null && !ofFailures.get(config.name)?.length);
  return [...[...ofFailures.values()].flat(), ...gauged.flatMap((dewar) => levelWarning(settings, state, dewar))];
}
