// How pipes, sensors, detectors and dewars change over one interval. Times scale with the configured limits,
// so the same plant serves a real array and a test bench whose fills take seconds.
import { clamp } from '../../common/collections.js';
import type { Random } from '../../common/random.js';
import type { DetectorConfig, ManifoldConfig } from '../config/array.js';

const HOUR_S = 3600;
const COLD_K = 92;
const ROOM_K = 293;
export const BIAS_SHUTDOWN_K = 125;
const WARMING_K_PER_S = 10 / HOUR_S;
const COOLING_K_PER_S = 30 / HOUR_S;
const PIPE_WARMS_IN_S = 1200;
const GAS_MV = { first: -560, last: -200 };
const LIQUID_MV = -5;

/** A pipe with a valve at one end and a liquid sensor at the other. */
export interface Pipe {
  /** 0 at room temperature, 1 when it is cold enough to carry liquid. */
  cold: number;
  /** Seconds of flow that cool it from room temperature. */
  coolsInS: number;
  /** The time constant with which the sensor dries. */
  driesInS: number;
  roomMv: number;
  sensorMv: number;
  /** Whether liquid is leaving its far end. */
  wet: boolean;
}

export interface Cryostat {
  line: Pipe;
  level: number;
  holdsForS: number;
  fillsInS: number;
  kelvin: number;
  /** How many times longer frost in the line makes a fill. */
  frost: number;
}

function newPipe(coolsInS: number, closureDelayS: number, random: Random): Pipe {
  const roomMv = random.between(-645, -606);
  return { cold: 0, coolsInS, driesInS: closureDelayS / 4, roomMv, sensorMv: roomMv, wet: false };
}

export function newManifoldPipe({ maxPurgeS, closureDelayS }: ManifoldConfig, random: Random): Pipe {
  return newPipe(maxPurgeS * random.between(0.15, 0.22), closureDelayS, random);
}

/** Half a day's boil-off takes a little under half the timeout to replace. */
export function newCryostat({ maxFillS, closureDelayS }: DetectorConfig, random: Random): Cryostat {
  return {
    line: newPipe(maxFillS * random.between(0.11, 0.14), closureDelayS, random),
    level: 0.8,
    holdsForS: random.between(21, 26) * HOUR_S,
    fillsInS: maxFillS * random.between(0.55, 0.62),
    kelvin: COLD_K,
    frost: 1,
  };
}

/** `flow` is 1 for an open pipe, less for an iced one and 0 for none. */
export function coolPipe(pipe: Pipe, flow: number, seconds: number): void {
  const change = flow > 0 ? (flow * seconds) / pipe.coolsInS : -seconds / PIPE_WARMS_IN_S;
  pipe.cold = clamp(pipe.cold + change, 0, 1);
}

/** `progress` runs from 0 to 1 as the gas at the sensor gets colder, and is undefined when nothing flows past it. */
export function blowOnSensor(pipe: Pipe, progress: number | undefined, seconds: number): void {
  pipe.wet = progress !== undefined && progress >= 1;
  if (progress !== undefined) {
    pipe.sensorMv = pipe.wet ? LIQUID_MV : GAS_MV.first + (GAS_MV.last - GAS_MV.first) * progress;
  } else if (pipe.sensorMv !== pipe.roomMv) {
    const left = (pipe.sensorMv - pipe.roomMv) * Math.exp(-seconds / pipe.driesInS);
    pipe.sensorMv = pipe.roomMv + (Math.abs(left) > 1 ? left : 0);
  }
}

export function advanceCryostat(cryostat: Cryostat, flow: number, vacuumLost: boolean, seconds: number): void {
  const { line } = cryostat;
  const boilOffFactor = vacuumLost ? 200 : 1;
  const gain = line.cold >= 1 ? (flow * seconds) / cryostat.fillsInS : 0;
  coolPipe(line, flow, seconds);
  cryostat.level = clamp(cryostat.level + gain - (boilOffFactor * seconds) / cryostat.holdsForS, 0, 1);
  blowOnSensor(line, flow > 0 ? 0.6 * line.cold + 0.4 * cryostat.level ** 4 : undefined, seconds);
  const change = cryostat.level > 0 ? -COOLING_K_PER_S : WARMING_K_PER_S * boilOffFactor;
  cryostat.kelvin = clamp(cryostat.kelvin + change * seconds, COLD_K, ROOM_K);
}

export interface Supply {
  level: number;
  refilling: boolean;
}

/** A round of fills takes about a third of a dewar. The tank outside tops it up whenever the inhibit allows. */
export function advanceSupply(supply: Supply, drawn: number, mayRefill: boolean, seconds: number): void {
  supply.refilling = mayRefill && (supply.level < 0.75 || (supply.refilling && supply.level < 0.97));
  const refill = supply.refilling ? Math.min(seconds / (2 * HOUR_S), 0.97 - supply.level) : 0;
  supply.level = clamp(supply.level + refill - drawn - seconds / (2000 * HOUR_S), 0, 1);
}
