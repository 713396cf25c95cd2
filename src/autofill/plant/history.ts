import { DAY_MS, SECOND_MS } from '../../common/units.js';
import type { Setup } from '../config/settings.js';
import type { TracedFill } from '../controller.js';
import type { Action } from '../cycle/requests.js';
import { type Database, type Detector, newDatabase, presentDetectors } from '../cycle/state.js';
import { has, IN_FILL } from '../cycle/status.js';
import { newPlantState, Plant, type PlantState } from './plant.js';
import { Rig } from './rig.js';

const HISTORY_DAYS = 21;
/** Coarse steps keep the start quick. Fill times then come out in multiples of this. */
const STEP_MS = 8 * SECOND_MS;
const FROSTED_POSITION = 27;
const FIRST_FILL = { manifold: 2, afterMs: 20 * SECOND_MS };

/** Runs the real controller through the weeks before `nowMs`, in which one detector iced up and was put right. */
export function liveHistory(
  setup: Setup,
  nowMs: number,
  quiet: boolean,
): { database: Database; fills: TracedFill[]; plant: PlantState } {
  const plant = new Plant(setup, newPlantState(setup, 1994));
  const start = { wallMs: nowMs - (quiet ? 0 : HISTORY_DAYS * DAY_MS), monoMs: 0 };
  const rig = new Rig(setup.settings, newDatabase(setup.array), plant, start, { busyStepMs: STEP_MS });
  const { controller } = rig;
  const ask = (action: Action, which: (detector: Detector) => boolean = () => true): void => {
    const positions = presentDetectors(controller.state)
      .filter(which)
      .map(({ config }) => config.position);
    controller.tick(rig.time, [{ to: 'detectors', positions, action }]);
  };
  const runUntil = (daysAgo: number): void => rig.advance(nowMs - daysAgo * DAY_MS - rig.time.wallMs);

  ask({ kind: 'unavoid' });
  if (!quiet) {
    runUntil(15);
    plant.inject({ kind: 'FROST', on: 'position', id: FROSTED_POSITION });
    runUntil(4);
    plant.mend(() => true);
    runUntil(0);
  }
  // A fill in progress would count as interrupted when the engine takes over, so it is begun again instead.
  const interrupted = presentDetectors(controller.state).filter((detector) => has(detector, IN_FILL));
  const wasFilling = ({ config }: Detector): boolean => interrupted.some((each) => each.config === config);
  const fills = controller.report().backlog?.fills ?? [];
  const lastFills = controller.state.detectors.map(({ last }) => last);
  ask({ kind: 'cancel' }, wasFilling);
  ask({ kind: 'clear' });

  const detectors = controller.state.detectors.map((detector, index): Detector => {
    const early =
      wasFilling(detector) || (!quiet && detector.config.present && detector.config.manifold === FIRST_FILL.manifold);
    const next = early ? { kind: 'manual' as const, slotAtMs: nowMs + FIRST_FILL.afterMs, delayMin: 0 } : detector.next;
    return { ...detector, next, last: lastFills[index] ?? null };
  });
  return { database: { ...controller.state, detectors }, fills, plant: plant.state };
}
