import type { Channel, DetectorConfig } from '../../autofill/config/array.js';
import type { Pt100Config, Setup } from '../../autofill/config/settings.js';
import type { FaultKind } from '../../autofill/plant/faults.js';
import type { Plant } from '../../autofill/plant/plant.js';
import { at, wrapIndex } from '../../common/collections.js';

/** Noise and rounding on an ADC channel. */
const READING_ERROR_MV = 2;
const FALSE_SENSOR: readonly FaultKind[] = ['SHORT', 'UNPLUG', 'CROSSED', 'COLDGAS', 'FROZEN'];
const FALSE_PT100: readonly FaultKind[] = ['FROZEN', 'SPIKES'];
/** A crystal counts as half warm until it has cooled by this much. */
const HYSTERESIS_K = 2;

export type Warmth = 'cold' | 'warm' | 'half warm' | 'either';
const FALSE_CARD: readonly FaultKind[] = ['RIBBON', 'ERRATIC'];

/** What is really so at the plant, whatever the controller believes. A detector is named by its index in the array. */
export class TruePlant {
  private readonly cardsNeeded: number[][];
  private readonly pt100s: (Pt100Config | undefined)[];

  constructor(
    private readonly setup: Setup,
    readonly plant: Plant,
  ) {
    const { detectors, manifolds, exhaustValves } = setup.array;
    this.cardsNeeded = detectors.map(({ sensor, valve, exhaust, manifold: index }) => {
      const manifold = at(manifolds, index);
      const exhausts = exhaustValves.filter((_, each) => each === exhaust || each === manifold.exhaust);
      const channels = [sensor, valve, manifold.sensor, manifold.inlet, manifold.outlet, ...exhausts];
      return [...new Set(channels.map(({ card }) => card))];
    });
    this.pt100s = detectors.map(({ position }) => setup.settings.pt100s.find((each) => each.position === position));
  }

  /** Null when its card cannot be read. */
  contact(channel: Channel): boolean | null {
    return this.reachable(channel.card) ? this.plant.contact(channel) : null;
  }

  lacksCard(index: number): boolean {
    return !at(this.cardsNeeded, index).every((card) => this.reachable(card));
  }

  overflows(index: number): boolean {
    return at(this.plant.state.cryostats, index).line.wet;
  }

  /** A fault that can make this detector's sensor show liquid that is not its own. */
  sensorLie(index: number): FaultKind | undefined {
    const { detectors } = this.setup.array;
    const { position, sensor } = at(detectors, index);
    const neighbour = at(detectors, wrapIndex(index, -1, detectors.length)).position;
    return this.plant.state.faults.find(({ kind, on, id }) => {
      if (on === 'card') return id === sensor.card && FALSE_CARD.includes(kind);
      return (
        on === 'position' && (id === position ? FALSE_SENSOR.includes(kind) : id === neighbour && kind === 'CROSSED')
      );
    })?.kind;
  }

  level(index: number): number {
    return at(this.plant.state.cryostats, index).level;
  }

  /** Whether the sensor reads as liquid or out of range, beyond doubt. An erratic card never repeats a reading. */
  sensorIsImplausible({ sensor, referenceMv }: DetectorConfig, shownMv: number | null): boolean {
    if (!this.reachable(sensor.card)) return false;
    const mv = (this.cardLies(sensor.card, ['ERRATIC']) ? shownMv : null) ?? this.plant.millivolts(sensor);
    return mv > referenceMv + 2 * READING_ERROR_MV || mv < this.setup.settings.validMv[0] - 2 * READING_ERROR_MV;
  }

  /** What the PT100 calls for. Near a threshold, or while it lies or cannot be read, either answer is right. */
  warmth(index: number): Warmth {
    const pt100 = this.pt100s[index];
    if (!pt100) return 'cold';
    if (!this.hasTruePt100(index)) return 'either';
    const { kelvin } = at(this.plant.state.cryostats, index);
    const { pt100FillAboveK, pt100HalfWarmAboveK } = this.setup.settings;
    const errorK = READING_ERROR_MV * Math.abs(pt100.kelvinPerMv);
    if (kelvin < pt100FillAboveK - errorK) return 'cold';
    if (kelvin > pt100HalfWarmAboveK + errorK) return 'half warm';
    return kelvin > pt100FillAboveK + errorK && kelvin < pt100HalfWarmAboveK - HYSTERESIS_K - errorK
      ? 'warm'
      : 'either';
  }

  hasTruePt100(index: number): boolean {
    const pt100 = this.pt100s[index];
    return !!pt100 && this.reachable(pt100.card) && !this.cardLies(pt100.card) && !this.suffers(index, FALSE_PT100);
  }

  suffers(index: number, kinds: readonly FaultKind[]): boolean {
    const { position } = at(this.setup.array.detectors, index);
    return this.plant.state.faults.some(
      ({ kind, on, id }) => id === position && on === 'position' && kinds.includes(kind),
    );
  }

  private reachable(card: number): boolean {
    return this.plant.cardStatus(card) === 'OK';
  }

  private cardLies(card: number, kinds = FALSE_CARD): boolean {
    return this.plant.state.faults.some(({ kind, on, id }) => on === 'card' && id === card && kinds.includes(kind));
  }
}
