import type { FillSettings } from '../../autofill/config/settings.js';
import type { Action } from '../../autofill/cycle/requests.js';
import { at } from '../../common/collections.js';
import { DAY_MS, HOUR_MS, MINUTE_MS, SECOND_MS } from '../../common/units.js';
import type { ExpectedFills } from './expected-fills.js';
import type { Scene } from './fill-watch.js';
import { Violation } from './observation.js';

/** Five kelvin short of the simulated bias shutdown, so that the alarm has to come from something else. */
const DANGER_K = 120;
/** A PT100's reading has to last a moment before it is believed, and the steps here are long. */
const PT100_WITHIN_MS = 30 * SECOND_MS;
/** The documented margin of the overdue limit, with a purge and a fill. */
const OVERDUE_MARGIN_MS = 2.5 * HOUR_MS;

/** Why a crystal could run dry with nothing to tell the controller. */
export type BlindSpot = 'vacuum' | 'presets' | 'inserted' | 'clock' | 'falseOk';

/** Holds the promise of OK against one crystal's true temperature. It lasts through power cuts, as the crystal does. */
export class ColdWatch {
  /** What has happened since the detector was last truly full. */
  private readonly since = new Set<BlindSpot>();
  /** The serial numbers of the fills since then whose false OK stands. */
  private readonly falseOks = new Set<number>();
  private silentSinceMs: number | undefined;
  private inDanger = false;
  private counted = false;

  constructor(
    private readonly index: number,
    private readonly counts: { dangers: number; unseen: Record<BlindSpot, number> },
  ) {}

  obey(action: Action): void {
    if (action.kind === 'insert') this.since.add('inserted');
  }

  see(scene: Scene, expectedFills: ExpectedFills): void {
    const { observation, truePlant, manual } = scene;
    const { kelvin, level } = at(truePlant.plant.state.cryostats, this.index);
    if (this.since.size + this.falseOks.size > 0 && truePlant.overflows(this.index)) {
      this.since.clear();
      this.falseOks.clear();
    }
    const entry = observation.records.length > 0 ? expectedFills.entries.at(-1) : undefined;
    if (entry?.falseOk) this.falseOks[entry.record.status === 'OK' ? 'add' : 'delete'](entry.record.serial);
    if (scene.vacuumLost && truePlant.suffers(this.index, ['WARM'])) this.since.add('vacuum');
    if (scene.clockBehind) this.since.add('clock');
    if (!expectedFills.config.present || (expectedFills.avoided && expectedFills.avoidedByPerson)) return;
    const looks = scene.reviewAlarms || observation.order !== undefined;
    if (expectedFills.avoided && looks && !isNamed(scene, expectedFills))
      fail('service', expectedFills, 'is out of service, and shows no alarm');

    const wasInDanger = this.inDanger;
    this.inDanger = kelvin > DANGER_K && level === 0;
    if (this.inDanger && !wasInDanger) [this.counted, this.counts.dangers] = [false, this.counts.dangers + 1];
    if (this.inDanger && wasInDanger && !looks && this.silentSinceMs === undefined) return;
    if (!this.inDanger || manual || isNamed(scene, expectedFills)) this.silentSinceMs = undefined;
    else this.judgeSilence(scene, expectedFills, kelvin);
  }

  private judgeSilence(
    { observation, truePlant, settings }: Scene,
    expectedFills: ExpectedFills,
    kelvin: number,
  ): void {
    const holdsForMs = at(truePlant.plant.state.cryostats, this.index).holdsForS * SECOND_MS;
    const [blindSpot]: (BlindSpot | undefined)[] = [
      ...this.since,
      ...(allowedMs(settings, expectedFills) > holdsForMs ? (['presets'] as const) : []),
      ...(this.falseOks.size > 0 ? (['falseOk'] as const) : []),
    ];
    if (truePlant.hasTruePt100(this.index) && settings.pt100AlarmAboveK < DANGER_K) {
      if (observation.trueMs - (this.silentSinceMs ??= observation.trueMs) <= PT100_WITHIN_MS) return;
    } else if (blindSpot) {
      if (!this.counted) this.counts.unseen[blindSpot]++;
      [this.counted, this.silentSinceMs] = [true, undefined];
      return;
    }
    fail('cold', expectedFills, `is dry and at ${Math.round(kelvin)} K, and shows no alarm`);
  }
}

/** How long people have said that this detector may go without a fill. */
function allowedMs({ overdueAfterMin }: FillSettings, { config: { presets } }: ExpectedFills): number {
  if (overdueAfterMin !== null) return overdueAfterMin * MINUTE_MS;
  const gapsMs = presets.map((minute, index) => (minute - (presets.at(index - 1) ?? 0)) * MINUTE_MS);
  return (
    Math.max(0, ...gapsMs.map((gapMs) => (gapMs > 0 ? gapMs : gapMs + DAY_MS)), presets.length > 0 ? 0 : DAY_MS) +
    OVERDUE_MARGIN_MS
  );
}

/** Stricter than a state other than OK, which another detector's trouble would give. */
function isNamed({ observation }: Scene, { config }: ExpectedFills): boolean {
  return observation.alarms().some(({ positions }) => positions.includes(config.position));
}

function fail(rule: 'cold' | 'service', { config }: ExpectedFills, seen: string): never {
  throw new Violation(rule, `detector ${config.position} ${seen}`);
}
