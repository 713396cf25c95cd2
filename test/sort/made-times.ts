// Seeded hits whose offsets are known. Times are in ns.
import { Random } from '../../src/common/random.js';
import { normal } from '../support/synthetic.js';

export interface Experiment {
  seed?: number;
  /** How late each channel is. */
  offsets: number[];
  seconds: number;
  /** Events a second, each of which fires `fold` channels, or those that `fired` gives. */
  events?: number;
  fold?: number;
  fired?: (random: Random) => number[];
  /** Lone hits a second, in each channel. */
  singles?: number;
  /** The standard deviation of a hit's time. */
  jitter?: number;
  /** The mean of an exponential delay. */
  walk?: number;
  /** Everything happens at multiples of this period. */
  beam?: number;
  /** The period of a pulser that fires every channel. */
  pulser?: number;
  /** The step of the clock. */
  step?: number;
}

export function madeTimes(experiment: Experiment): number[][] {
  const { seed = 1, offsets, seconds, events = 0, fold = 2, singles = 0, jitter = 5, walk = 0 } = experiment;
  const { beam, pulser, step = 0.001 } = experiment;
  const random = new Random(seed);
  const times = offsets.map((): number[] => []);
  const wait = () => -Math.log(1 - random.next());
  const hit = (channel: number, time: number) => {
    const seen = 1e10 + time + offsets[channel] + jitter * normal(random) + walk * wait();
    times[channel].push(Math.floor(seen / step) * step);
  };
  const happen = (rate: number, each: (time: number) => void) => {
    for (let time = (1e9 * wait()) / rate; time < seconds * 1e9; time += (1e9 * wait()) / rate)
      each(beam ? Math.round(time / beam) * beam : time);
  };
  const anyChannels = () => {
    const chosen = new Set<number>();
    while (chosen.size < fold) chosen.add(Math.floor(random.next() * offsets.length));
    return [...chosen];
  };
  happen(events, (time) => (experiment.fired ?? anyChannels)(random).forEach((channel) => hit(channel, time)));
  offsets.forEach((_, channel) => {
    happen(singles, (time) => hit(channel, time));
    if (pulser) for (let time = 0; time < seconds * 1e9; time += pulser) hit(channel, time);
  });
  return times;
}

/** As CoMPASS 2 writes them, with 16 channels to a board, in the order in which they happened. */
export function compassRun(times: number[][], offsets: number[]): Buffer {
  const hits = times.flatMap((own, channel) => own.map((time) => ({ time, channel, real: time - offsets[channel] })));
  const bytes = Buffer.alloc(2 + 18 * hits.length);
  bytes.writeUInt16LE(0xcae1);
  hits
    .sort((a, b) => a.real - b.real)
    .forEach(({ time, channel }, index) => {
      const place = 2 + 18 * index;
      bytes.writeUInt16LE(channel >> 4, place);
      bytes.writeUInt16LE(channel & 15, place + 2);
      bytes.writeBigUInt64LE(BigInt(Math.round(time * 1000)), place + 4);
      bytes.writeUInt16LE(100 + (index % 900), place + 12);
      bytes.writeUInt32LE(0x4000, place + 14);
    });
  return bytes;
}
