import { at } from '../../common/collections.js';
import type { Calibration, ChannelRange } from '../../spectra/items.js';
import { spanOf } from '../../spectra/spectrum.js';
import type { DetectorRow, Direction } from '../detectors.js';
import { PS_PER_NS, PS_PER_S } from '../hits/clock.js';
import { type Field, FIELDS } from '../hits/hit-buffer.js';
import {
  betaComment,
  DOPPLER_CORRECTED_COMMENT,
  GAIN_MATCHED_COMMENT,
  ringComments,
  withoutRing,
} from '../provenance.js';
import { checkHasTimes } from './check-timing.js';
import { type DetectorFacts, dopplerFactor, factsFor, matchOf, noFacts } from './detector-facts.js';
import { lookUp, refuse, refuseSettings } from './place.js';
import type { Derivation, Family, Match, Parameter, Timing } from './program.js';
import type { ParameterEntry } from './schema.js';

const MAX_MEMBERS = 4096;
/** Of the addresses from the lowest of a family to the highest. */
const MAX_SPAN = 2 ** 20;
const SUBSETS = ['omit', 'only', 'theta'] as const;
const TIMES = ['time', 'ns_per_channel', 's_per_channel'] as const;
const MATCHING = ['kev_per_channel', 'beta', 'moving'] as const;

export function polynomialIn(unit: string, coefficients: number[]): Calibration {
  return { form: 'polynomial', coefficients, covariance: null, unit };
}

const spanning = (numbers: readonly number[]): ChannelRange => ({
  first: Math.min(...numbers),
  last: Math.max(...numbers),
});

/** Builds up the parameters of a program, each from those above it. */
export class ParameterList {
  readonly all: Parameter[] = [];
  /** Those besides the energy that the digitisers' files must give. */
  readonly fields = new Set<Field>();
  readonly #facts = new Map<string, DetectorFacts>();
  #name = '';

  constructor(
    private readonly timing: Timing,
    private readonly readTable: (file: string) => DetectorRow[],
  ) {}

  add(name: string, entry: ParameterEntry): void {
    this.#name = name;
    const last = entry.from === undefined ? this.#raw(entry) : this.#derived(entry, this.#earlier(entry.from));
    this.#facts.set(name, this.#factsOf(last));
    last.name = name;
  }

  /** The directions in this family's table, or else in the first. */
  directionsFor(name: string | null): Direction[] {
    const all = [this.#facts.get(name ?? ''), ...this.#facts.values()].map(
      (facts) => facts?.directions.flatMap((each) => each ?? []) ?? [],
    );
    return all.find(({ length }) => length > 0) ?? [];
  }

  #earlier(name: string): Parameter {
    return lookUp(this.all, name, 'earlier parameter');
  }

  #factsOf({ name, detectors }: Parameter): DetectorFacts {
    return this.#facts.get(name) ?? noFacts(detectors);
  }

  /** Each step has a name with a space in it, until the last is given that of the parameter. */
  #step(family: Omit<Family, 'name'>, derivation: Derivation, facts: DetectorFacts): Parameter {
    const { family: first, hitsOf, detectors, members, calibrations, comments } = family;
    const name = `${this.#name} ${this.all.length}`;
    const step = { name, family: first, hitsOf, detectors, members, calibrations, comments, ...derivation };
    this.all.push(step);
    this.#facts.set(name, facts);
    return step;
  }

  #raw(entry: ParameterEntry): Parameter {
    const {
      group: groups = refuse('give either "group" or "from"'),
      item: items = [0],
      field = 'energy',
      omit = [],
    } = entry;
    refuseSettings(
      entry,
      [...MATCHING, 'minus', 'addback', 'addback_ns', 'only', 'theta'],
      'group: put it in a second parameter that names this one in "from"',
    );
    const length = groups.length * items.length;
    if (length > MAX_MEMBERS) refuse(`a family has at most ${MAX_MEMBERS} members, and this has ${length}`);
    if (field !== 'energy' && this.timing.table !== 'events')
      refuse('field is for list-mode files: add an [events] table');
    if (field !== 'energy') this.fields.add(field);
    const detectors =
      items.length === 1 ? groups : groups.length === 1 ? items : Array.from({ length }, (_, member) => member + 1);
    const members = detectors.map((_, member) => member);
    const facts = factsFor(
      entry,
      { detectors, members: members.filter((member) => !omit.includes(at(detectors, member))) },
      this.readTable,
    );
    // With gains for each run, a raw channel has no one energy.
    const calibrations = facts.terms.map((terms) =>
      terms && facts.byRun.length === 0 ? polynomialIn('keV', terms) : null,
    );
    const family = {
      family: this.#name,
      hitsOf: `${groups.join()}:${items.join()}`,
      detectors,
      members,
      calibrations,
      comments: [],
    };

    const [groupSpan, itemSpan, shift] = [spanning(groups), spanning(items), FIELDS.indexOf(field) * 2 ** 16];
    const span = spanOf(groupSpan) * spanOf(itemSpan);
    if (span > MAX_SPAN) refuse('its groups and items lie too far apart: split them into two parameters');
    const shifted = { first: groupSpan.first + shift, last: groupSpan.last + shift };
    let last = this.#step(family, { kind: 'raw', groups: shifted, items: itemSpan }, facts);
    const numbers = Array<number>(span).fill(-1);
    groups.forEach((group, row) =>
      items.forEach((item, column) => {
        numbers[(group - groupSpan.first) * spanOf(itemSpan) + item - itemSpan.first] = row * items.length + column;
      }),
    );
    if (numbers.some((number, place) => number !== place))
      last = this.#step(last, { kind: 'renumbered', from: last.name, numbers }, facts);
    for (const [kind, name] of [
      ['wide', entry.high],
      ['attached', entry.with],
    ] as const) {
      if (name === undefined) continue;
      const partner = this.#earlier(name);
      if (partner.detectors.length !== length)
        refuse(`it must have as many members as ${name}, which has ${partner.detectors.length}`);
      const hitsOf = kind === 'attached' ? partner.hitsOf : last.hitsOf;
      last = this.#step({ ...last, hitsOf }, { kind, from: last.name, partner: name }, facts);
    }
    return this.#timed(entry, this.#subset(entry, last));
  }

  #derived(entry: ParameterEntry, whole: Parameter): Parameter {
    refuseSettings(entry, ['group', 'item', 'field', 'with', 'high', 'table', 'gain', 'offset'], 'from');
    if (entry.moving !== undefined && entry.beta === undefined) refuse('moving needs beta');
    if (entry.addback === undefined && entry.addback_ns !== undefined) refuse('addback_ns needs addback');
    if (entry.addback !== undefined) return this.#subset(entry, this.#addBack(entry, whole, entry.addback));
    const from = this.#subset(entry, whole);
    if (entry.minus !== undefined) {
      refuseSettings(entry, [...MATCHING, ...TIMES], 'minus');
      return this.#difference(from, this.#earlier(entry.minus));
    }
    if (entry.kev_per_channel !== undefined) {
      refuseSettings(entry, TIMES, 'kev_per_channel');
      return this.#matched(entry, from, entry.kev_per_channel);
    }
    const last = this.#timed(entry, from);
    if (last === whole || entry.beta !== undefined)
      refuse('a parameter with "from" also needs kev_per_channel, minus, addback, time, only, omit or theta');
    return last;
  }

  #subset(entry: ParameterEntry, from: Parameter): Parameter {
    if (SUBSETS.every((setting) => entry[setting] === undefined)) return from;
    const [{ omit = [], only, theta }, { detectors }, facts] = [entry, from, this.#factsOf(from)];
    const stranger = [...omit, ...(only ?? [])].find((detector) => !detectors.includes(detector));
    if (stranger !== undefined) refuse(`the family has no detector ${stranger}`);
    const members = from.members.filter((member) => {
      const detector = at(detectors, member);
      if (omit.includes(detector) || only?.includes(detector) === false) return false;
      if (!theta) return true;
      const angle = (facts.directions[member] ?? refuse("theta needs a table with the detectors' angles")).theta;
      return angle >= theta[0] && angle <= theta[1];
    });
    if (members.length === 0) refuse('no detector is left');
    const numbers = detectors.map((_, member) => (members.includes(member) ? member : -1));
    const ring = ringComments(
      members.map((member) => at(detectors, member)),
      members.flatMap((member) => facts.directions[member]?.theta ?? []),
    );
    const comments = [...withoutRing(from.comments), ...ring];
    return this.#step({ ...from, members, comments }, { kind: 'renumbered', from: from.name, numbers }, facts);
  }

  #timed(entry: ParameterEntry, from: Parameter): Parameter {
    const { time = false, ns_per_channel: ns = 1, s_per_channel: seconds = 1 } = entry;
    if (time !== 'ns' && entry.ns_per_channel !== undefined) refuse('ns_per_channel needs time = "ns"');
    if (time !== 'run' && entry.s_per_channel !== undefined) refuse('s_per_channel needs time = "run"');
    if (time === false) return from;
    checkHasTimes(this.timing);
    const [psPerChannel, calibration] = {
      true: [null, null] as const,
      ns: [ns * PS_PER_NS, polynomialIn('ns', [0, ns])] as const,
      run: [seconds * PS_PER_S, polynomialIn('s', [seconds / 2, seconds])] as const,
    }[time === true ? 'true' : time];
    const family = { ...from, calibrations: from.detectors.map(() => calibration), comments: [] };
    return this.#step(
      family,
      { kind: 'time', from: from.name, since: time === 'run' ? 'run' : 'event', psPerChannel },
      this.#inUnitsOf(family, from),
    );
  }

  #difference(from: Parameter, reference: Parameter): Parameter {
    const [own, other] = [from, reference].map(({ calibrations: [first] }) =>
      first?.unit === 'keV' ? undefined : first,
    );
    const isTime = [from, reference].every(({ kind }) => kind === 'time');
    if (isTime && (own?.unit !== other?.unit || own?.coefficients[1] !== other?.coefficients[1]))
      refuse(`${from.name} and ${reference.name} must count time in the same channels`);
    const calibration = own && other ? polynomialIn(own.unit, [0, own.coefficients[1] ?? 1]) : null;
    const family = { ...from, calibrations: from.detectors.map(() => calibration), comments: [] };
    return this.#step(
      family,
      { kind: 'difference', from: from.name, reference: reference.name },
      this.#inUnitsOf(family, from),
    );
  }

  #matched(entry: ParameterEntry, from: Parameter, kev: number): Parameter {
    const [facts, dopplers] = [this.#factsOf(from), this.#dopplers(entry, from)];
    const matchesOf = (terms: DetectorFacts['terms']): Match[] =>
      terms.map((own, member) => matchOf(own ?? [0, 1], kev, dopplers?.[member] ?? 1));
    const hasGeneral = from.members.every((member) => facts.terms[member]);
    if (!hasGeneral && facts.byRun.length === 0) refuse(`${from.family} needs a table of gains, or the setting "gain"`);
    const comments = [...new Set([...from.comments, GAIN_MATCHED_COMMENT, ...dopplerComments(entry)])];
    const family = { ...from, calibrations: from.detectors.map(() => polynomialIn('keV', [0, kev])), comments };
    const byRun = facts.byRun.map(({ run, terms }) => ({ run, matches: matchesOf(terms) }));
    const matches = hasGeneral ? matchesOf(facts.terms) : null;
    return this.#step(
      family,
      { kind: 'matched', from: from.name, matches, byRun, moving: entry.moving ?? null },
      this.#inUnitsOf(family, from),
    );
  }

  #addBack(entry: ParameterEntry, from: Parameter, crystals: number): Parameter {
    refuseSettings(entry, ['kev_per_channel', 'minus', 'theta', ...TIMES], 'addback');
    if (!from.comments.includes(GAIN_MATCHED_COMMENT))
      refuse(`${from.name} must be gain-matched, with kev_per_channel, to be added back`);
    if (from.comments.includes(DOPPLER_CORRECTED_COMMENT))
      refuse(
        'add back before the Doppler correction: take the energies from an uncorrected parameter, and give beta in this one',
      );
    if (from.detectors.length % crystals !== 0)
      refuse(`the ${from.detectors.length} members of ${from.name} do not make clovers of ${crystals} crystals each`);
    if (entry.addback_ns !== undefined) checkHasTimes(this.timing);
    const dopplers = this.#dopplers(entry, from);
    const detectors = Array.from({ length: from.detectors.length / crystals }, (_, member) => member + 1);
    const family = {
      family: this.#name,
      hitsOf: this.#name,
      detectors,
      members: [...new Set(from.members.map((member) => Math.floor(member / crystals)))],
      calibrations: from.calibrations.slice(0, detectors.length),
      comments: [...from.comments, ...dopplerComments(entry)],
    };
    const settings = { crystals, withinNs: entry.addback_ns ?? null, dopplers, moving: entry.moving ?? null };
    return this.#step(family, { kind: 'addback', from: from.name, ...settings }, this.#inUnitsOf(family));
  }

  #dopplers({ beta }: ParameterEntry, from: Parameter): number[] | null {
    if (beta === undefined) return null;
    if (from.comments.includes(DOPPLER_CORRECTED_COMMENT)) refuse(`${from.name} is Doppler-corrected already`);
    return this.#factsOf(from).directions.map((direction, member) => {
      if (!from.members.includes(member)) return 1;
      return dopplerFactor(beta, direction ?? refuse(`beta needs ${from.family} to have a table with theta and phi`));
    });
  }

  /** The facts of a family that has channels of its own, and the directions of another. */
  #inUnitsOf({ detectors, calibrations }: Omit<Family, 'name'>, other?: Parameter): DetectorFacts {
    const terms = calibrations.map((each) => (each?.unit === 'keV' ? each.coefficients : null));
    return { ...(other ? this.#factsOf(other) : noFacts(detectors)), terms, byRun: [] };
  }
}

function dopplerComments({ beta }: ParameterEntry): string[] {
  if (beta === undefined) return [];
  return [DOPPLER_CORRECTED_COMMENT, ...(typeof beta === 'number' ? [betaComment(beta)] : [])];
}
