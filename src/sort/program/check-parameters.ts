import { at } from '../../common/collections.js';
import type { Calibration } from '../../spectra/items.js';
import { spanOf } from '../../spectra/spectrum.js';
import { Vector } from '../../vectors/vector.js';
import type { Direction } from '../detectors.js';
import { lookUp, refuse, refuseSettings } from './place.js';
import type { Parameter } from './program.js';
import type { ParameterEntry } from './schema.js';

type Detector = Direction & { gain: number; offset: number };
const MAX_MEMBERS = 4096;

export function linear(offset: number, gain: number): Calibration {
  return { form: 'polynomial', coefficients: [offset, gain], covariance: null, unit: 'keV' };
}

/** Builds up the parameters of a program, each from those above it. */
export class ParameterList {
  readonly all: Parameter[] = [];
  readonly #tables = new Map<string, Detector[]>();

  constructor(
    private readonly hasTimes: boolean,
    private readonly readTable: (file: string) => Detector[],
  ) {}

  add(name: string, entry: ParameterEntry): void {
    if (entry.from === undefined) this.all.push(this.#raw(name, entry));
    else this.all.push(this.#derived(name, entry, lookUp(this.all, entry.from, 'earlier parameter')));
  }

  /** The rows of this family's table, or else of the first. */
  tableFor(name: string | null): Detector[] {
    return this.#tables.get(name ?? '') ?? [...this.#tables.values()][0] ?? [];
  }

  #raw(name: string, entry: ParameterEntry): Parameter {
    const { group: groups = refuse('give group, or from'), item: items = { first: 0, last: 0 }, time = false } = entry;
    refuseSettings(entry, ['kev_per_channel', 'beta', 'moving', 'minus'], 'group: use it with from');
    if (time && !this.hasTimes) refuse('only TDR hits have times: add a [tdr] section');
    const length = spanOf(groups) * spanOf(items);
    if (length > MAX_MEMBERS) refuse(`a family has at most ${MAX_MEMBERS} members, and this has ${length}`);
    const first = spanOf(items) === 1 ? groups.first : spanOf(groups) === 1 ? items.first : 1;
    const detectors = Array.from({ length }, (_, member) => first + member);
    return {
      name,
      kind: 'raw',
      groups,
      items,
      time,
      detectors,
      calibrations: this.#calibrations(name, entry, detectors),
    };
  }

  #calibrations(name: string, entry: ParameterEntry, detectors: number[]): (Calibration | null)[] {
    const { table, gain, offset = [0] } = entry;
    if (table !== undefined) {
      refuseSettings(entry, ['gain', 'offset'], 'table');
      const byNumber = new Map(this.readTable(table).map((row) => [row.detector, row]));
      const rows = detectors.map((detector) => byNumber.get(detector) ?? refuse(`${table} lacks detector ${detector}`));
      this.#tables.set(name, rows);
      return rows.map((row) => linear(row.offset, row.gain));
    }
    if (!gain) return entry.offset ? refuse('offset needs gain') : detectors.map(() => null);
    if (gain.some((each) => each <= 0)) refuse('a gain must be above 0');
    if (![gain, offset].every(({ length }) => length === 1 || length === detectors.length)) {
      refuse(`give one gain and one offset, or ${detectors.length} of each`);
    }
    return detectors.map((_, member) => linear(at(offset, member % offset.length), at(gain, member % gain.length)));
  }

  #derived(name: string, entry: ParameterEntry, from: Parameter): Parameter {
    refuseSettings(entry, ['group', 'item', 'time', 'table', 'gain', 'offset'], 'from');
    const family = { name, from: from.name, detectors: from.detectors };
    if (entry.minus !== undefined) {
      refuseSettings(entry, ['kev_per_channel', 'beta', 'moving'], 'minus');
      const reference = lookUp(this.all, entry.minus, 'earlier parameter').name;
      return { ...family, kind: 'difference', reference, calibrations: from.detectors.map(() => null) };
    }
    const { kev_per_channel: kev = refuse('from needs kev_per_channel or minus'), beta, moving = null } = entry;
    if (beta === undefined && moving !== null) refuse('moving needs beta');
    const rows = this.#tables.get(from.name);
    const matches = from.calibrations.map((calibration, member) => {
      const [offset = 0, gain = 1] = calibration?.coefficients ?? refuse(`${from.name} needs a table, or gain`);
      const doppler =
        beta === undefined
          ? 1
          : dopplerFactor(beta, rows?.[member] ?? refuse(`beta needs ${from.name} to have a table`));
      return { gain: gain / kev, offset: offset / kev, doppler };
    });
    return { ...family, kind: 'matched', matches, moving, calibrations: matches.map(() => linear(0, kev)) };
  }
}

/** Takes an energy seen by a detector to that in the frame of the source. One number is a speed along the beam. */
function dopplerFactor(beta: NonNullable<ParameterEntry['beta']>, { theta, phi }: Detector): number {
  const velocity = typeof beta === 'number' ? new Vector(0, 0, beta) : new Vector(...beta);
  if (velocity.r2 >= 1) refuse('beta must be below 1');
  return (1 - velocity.dot(new Vector().setRtpd(1, theta, phi))) / Math.sqrt(1 - velocity.r2);
}
