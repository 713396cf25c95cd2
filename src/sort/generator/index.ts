import { at, clamp } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { Random } from '../../common/random.js';
import { type AimedEmitter, aimedEmitter, type RunKind } from './aimed-emitters.js';
import { simulatedArray, type SimulatedDetector } from './array.js';
import { BAND_KEV, cobalt, type Emitter, europium, rotor } from './emitters.js';
import { depositKev, HALF_OPENING_RAD, measuredKev, normal } from './response.js';

export { BAND_KEV, RECOIL_BETA } from './emitters.js';

export interface GeneratorOptions {
  /** How often each kind of decay happens, in any unit. */
  mix?: { europium?: number; cobalt?: number; band?: number };
  /** In place of the mix, the model reaction or one source, seen by rings whose efficiencies differ. */
  run?: RunKind;
  /** Detectors that give nothing. */
  dead?: readonly number[];
  /** Detectors that also trigger on their own noise, and whose peaks are wide. */
  noisy?: readonly number[];
  /** Detectors whose peaks are wide. Left out, they are the noisy ones. */
  wide?: readonly number[] | undefined;
  /** Detectors whose gain is half a percent too high. */
  drifted?: readonly number[];
}

/** Eu-152 gives most of every detector's counts, so that it can be calibrated with the beam on. */
const USUAL_MIX = { europium: 0.88, cobalt: 0.06, band: 0.06 };
const CHANNELS = 8192;
const THRESHOLD_KEV = 20;
/** A channel is a nanosecond. */
const TIME = { promptChannel: 2000, sigmaChannels: 12, walkChannelsKev: 4000 };
const NOISE = { triggersPerDecay: 0.06, meanKev: 25, widening: 3 };

const DRIFT = 1.005;

const START_OF_EVENT = 0xffff;
const BEAM_FLAG_ADDRESS = 255;
/** Group form, with two values. */
const HIT_HEADER = 0x4200;
const BYTES = { head: 8, hit: 8, endOfBlock: 4 };
/** The least that holds any event. */
export const MIN_PAYLOAD_BYTES = BYTES.head + BAND_KEV.length * BYTES.hit + BYTES.endOfBlock;

/**
 * Events from the egam2 array, the same for the same seed however they are cut into blocks. Detector n is group n, with
 * its energy as item 0 and a time as item 1. Item 0 of group 255 is 1 for an in-beam event and 0 for a source.
 */
export class EventGenerator {
  /** How many have been handed out. */
  events = 0;
  /** How many decays it took to make them and the next, with those that no detector saw. */
  decays = 0;
  readonly #random: Random;
  readonly #detectors: SimulatedDetector[];
  readonly #dead: ReadonlySet<number>;
  readonly #noisy: SimulatedDetector[];
  readonly #emitters: { emitter: Emitter; upTo: number }[];
  readonly #aimed: AimedEmitter | undefined;
  /** The event that is next to be written. */
  #inBeam = false;
  #hits: { detector: SimulatedDetector; kev: number; delayNs: number }[] = [];

  constructor(
    seed: number,
    { mix = USUAL_MIX, run, dead = [], noisy = [], wide = noisy, drifted = [] }: GeneratorOptions = {},
  ) {
    this.#random = new Random(seed);
    this.#detectors = simulatedArray();
    this.#dead = new Set(dead);
    this.#noisy = this.#detectors.filter(({ number }) => noisy.includes(number));
    for (const detector of this.#detectors) if (wide.includes(detector.number)) detector.noiseKev *= NOISE.widening;
    for (const detector of this.#detectors) if (drifted.includes(detector.number)) detector.gainKev /= DRIFT;
    this.#aimed = run && aimedEmitter(run, this.#detectors);
    let total = 0;
    this.#emitters = [
      { emitter: europium(), upTo: (total += mix.europium ?? 0) },
      { emitter: cobalt(), upTo: (total += mix.cobalt ?? 0) },
      { emitter: rotor(), upTo: (total += mix.band ?? 0) },
    ];
    if (!(total > 0) || this.#detectors.every(({ number }) => this.#dead.has(number))) {
      throw new UserError('The generator needs something that decays, and a detector that works');
    }
    for (const each of this.#emitters) each.upTo /= total;
    this.#prepareEvent();
  }

  /** As many whole events as fit, and the end-of-block mark, as big-endian Eurogam words. */
  nextPayload(maxBytes: number, maxEvents = Infinity): Buffer {
    if (!(maxBytes >= MIN_PAYLOAD_BYTES)) {
      throw new UserError(`A block of generated events needs at least ${MIN_PAYLOAD_BYTES} bytes of data`);
    }
    const payload = Buffer.alloc(maxBytes);
    const view = new DataView(payload.buffer, payload.byteOffset, payload.length);
    let offset = 0;
    const last = this.events + maxEvents;
    while (this.events < last && offset + this.#eventBytes() + BYTES.endOfBlock <= maxBytes) {
      offset = this.#writeEvent(view, offset);
      this.events++;
      this.#prepareEvent();
    }
    payload.writeUInt16BE(START_OF_EVENT, offset);
    return payload.subarray(0, offset + BYTES.endOfBlock);
  }

  #eventBytes(): number {
    return BYTES.head + this.#hits.length * BYTES.hit;
  }

  #writeEvent(view: DataView, start: number): number {
    view.setUint16(start, START_OF_EVENT);
    view.setUint16(start + 2, this.#eventBytes());
    view.setUint16(start + 4, BEAM_FLAG_ADDRESS);
    view.setUint16(start + 6, Number(this.#inBeam));
    let offset = start + BYTES.head;
    for (const { detector, kev, delayNs } of this.#hits) {
      const { number, gainKev, offsetKev, noiseKev } = detector;
      const channel = Math.round((measuredKev(kev, noiseKev, this.#random) - offsetKev) / gainKev);
      const time = TIME.promptChannel + TIME.walkChannelsKev / kev + TIME.sigmaChannels * normal(this.#random);
      view.setUint16(offset, HIT_HEADER | number);
      view.setUint16(offset + 2, clamp(channel, 0, CHANNELS - 1));
      view.setUint16(offset + 4, Math.round(time + delayNs));
      offset += BYTES.hit;
    }
    return offset;
  }

  /** Decays that no detector sees make no event. */
  #prepareEvent(): void {
    this.#hits = [];
    while (this.#hits.length === 0) {
      if (this.#random.next() < NOISE.triggersPerDecay * this.#noisy.length) this.#triggerOnNoise();
      else if (this.#aimed) this.#aimedDecay(this.#aimed);
      else this.#decay();
    }
  }

  #triggerOnNoise(): void {
    this.#inBeam = false;
    this.#deposit(this.#anyOf(this.#noisy), THRESHOLD_KEV - NOISE.meanKev * Math.log(1 - this.#random.next()));
  }

  #decay(): void {
    const random = this.#random;
    const pick = random.next();
    const { inBeam, beta, decay } = (this.#emitters.find(({ upTo }) => pick < upTo) ?? at(this.#emitters, 0)).emitter;
    this.#inBeam = inBeam;
    this.decays++;
    for (const energyKev of decay(random)) {
      const detector = this.#anyOf(this.#detectors);
      this.#deposit(detector, this.#depositedKev(energyKev, beta, detector));
    }
  }

  /** Two rays in one crystal stay two hits, so that the truth needs no correction for summing. */
  #aimedDecay({ beta, decay }: AimedEmitter): void {
    const random = this.#random;
    this.#inBeam = beta > 0;
    this.decays++;
    let delayNs = 0;
    for (const { kev: energyKev, halfLifeNs, chances } of decay(random)) {
      if (halfLifeNs > 0) delayNs -= halfLifeNs * Math.log2(1 - random.next());
      const index = Math.floor(random.between(0, chances.length));
      if (random.next() >= at(chances, index)) continue;
      const detector = at(this.#detectors, index);
      const kev = this.#depositedKev(energyKev, beta, detector);
      if (this.#isSeen(detector, kev)) this.#hits.push({ detector, kev, delayNs });
    }
  }

  #depositedKev(energyKev: number, beta: number, { thetaRad }: SimulatedDetector): number {
    const cosine = beta && Math.cos(thetaRad + this.#random.between(-HALF_OPENING_RAD, HALF_OPENING_RAD));
    return depositKev((energyKev * Math.sqrt(1 - beta * beta)) / (1 - beta * cosine), this.#random);
  }

  #isSeen({ number }: SimulatedDetector, kev: number): boolean {
    return kev >= THRESHOLD_KEV && !this.#dead.has(number);
  }

  /** Two rays in one crystal sum. */
  #deposit(detector: SimulatedDetector, kev: number): void {
    if (!this.#isSeen(detector, kev)) return;
    const earlier = this.#hits.find((hit) => hit.detector === detector);
    if (earlier) earlier.kev += kev;
    else this.#hits.push({ detector, kev, delayNs: 0 });
  }

  #anyOf(detectors: readonly SimulatedDetector[]): SimulatedDetector {
    return at(detectors, Math.floor(this.#random.between(0, detectors.length)));
  }
}
