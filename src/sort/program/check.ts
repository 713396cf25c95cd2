import { at } from '../../common/collections.js';
import { sizeText } from '../../common/text-file.js';
import { listed } from '../../common/words.js';
import { addressOfSpectrum } from '../address.js';
import { readDetectorTable } from '../detectors.js';
import { goesByHit, hasBackground } from '../gate.js';
import { bytesOfEach, bytesOfPasses } from '../items.js';
import { readOffsets } from '../offsets-table.js';
import { ParameterList } from './check-parameters.js';
import { checkPairing, planScaler, planSpectrum } from './check-spectra.js';
import { planPairTimes, planTiming } from './check-timing.js';
import { checkName, lookUp, placed, refuse, refuseSettings, within } from './place.js';
import type { Gate, Parameter, Program, Timing, Window } from './program.js';
import type { GateEntry, ProgramFile } from './schema.js';

/** What a program may reach. The defaults suit its owner, but for a module, which must be allowed. */
export interface ProgramAccess {
  /** What messages call the file. */
  name?: string;
  /** Vets the absolute path of a table that the program names, and gives the path to read. */
  table?: (path: string) => string;
  /** Likewise for its module, which is code that runs with no sandbox. */
  module?: (path: string) => string;
  /** A window record of the database, or undefined if there is none of that name. */
  window?: (record: string, type: Window['type']) => Promise<Window | undefined>;
}

type Setting = ProgramAccess & { name: string; beside: (file: string) => string };

const MAX_BYTES = 2 ** 30 + 2 ** 28;
const MAX_ITEMS = 16_384;

/** Joins up the parts of a program, and reads what it refers to. */
export async function checkProgram(file: ProgramFile, setting: Setting): Promise<Omit<Program, 'name'>> {
  try {
    return await join(file, setting);
  } catch (error) {
    throw placed(setting.name, error);
  }
}

function each<Entry, T>(section: string, entries: Record<string, Entry>, plan: (name: string, entry: Entry) => T): T[] {
  return Object.entries(entries).map(([name, entry]) =>
    within(`${section}.${name}`, () => {
      checkName(name);
      return plan(name, entry);
    }),
  );
}

async function join(file: ProgramFile, setting: Setting): Promise<Omit<Program, 'name'>> {
  const {
    beside,
    table = (path: string) => path,
    module = () => refuse('this program may not load a module'),
  } = setting;
  const warnings = new Set<string>();
  const read = <Table extends { unknownColumns: string[] }>(
    reader: (path: string, name: string) => Table,
    name: string,
  ): Table => {
    const found = reader(table(beside(name)), name);
    const unknown = found.unknownColumns;
    if (unknown.length > 0)
      warnings.add(
        `${name} has ${unknown.length > 1 ? 'columns' : 'a column'} that the sort does not know, and does not use: ${listed(unknown, 'and')}`,
      );
    return found;
  };
  const timing = planTiming(file, (name) => read(readOffsets, name).clocks);
  const list = new ParameterList(timing, (name) => read(readDetectorTable, name).rows);
  each('parameters', file.parameters, (name, entry) => list.add(name, entry));
  const parameters = list.all;

  const gates: Gate[] = [];
  for (const [name, entry] of Object.entries(file.gates)) {
    const gate = await planGate(name, entry, parameters, timing, setting).catch((error: unknown) => {
      throw placed(`gates.${name}`, error);
    });
    gates.push(gate);
  }
  for (const parameter of parameters) {
    within(`parameters.${parameter.name}`, () => checkMoving(parameter, parameters, gates));
  }

  const budget = new Budget();
  const spectra = each('spectra', file.spectra, (name, entry) => {
    const plan = planSpectrum(name, entry, { parameters, gates, timing });
    for (const item of plan.items) budget.take(item.name, bytesOfEach(plan) + bytesOfPasses(plan));
    if (plan.type === 'module' && file.module === undefined) refuse('the program has no module');
    return plan;
  });
  const scalers = each('scalers', file.scalers, (name, entry) => {
    budget.take(name, 0);
    if (entry.counts === 'module' && file.module === undefined) refuse('the program has no module');
    return planScaler(name, entry, { parameters, gates, timing });
  });
  const { title = null, addresses, detectors = null, module: code } = file;
  if (detectors !== null) within('detectors', () => lookUp(parameters, detectors, 'parameter'));
  if (spectra.length + scalers.length === 0 && !addresses && code === undefined)
    refuse('it makes no spectra or scalers');
  const needsWindow =
    code !== undefined ||
    gates.length > 0 ||
    parameters.some(({ kind }) => kind !== 'raw' && kind !== 'renumbered' && kind !== 'matched') ||
    spectra.some(({ type }) => type !== 'singles' && type !== 'sum' && type !== 'pattern') ||
    scalers.some(({ counts }) => counts === 'events');
  // A window that ends at a fixed time parts more random pairs than prompt ones, so too few would be subtracted.
  const extend = (file.tdr ?? file.events)?.extend ?? [...gates, ...spectra].some(({ randomNs }) => randomNs !== null);
  return {
    title,
    timing: { ...timing, needsWindow, extend, list: { ...timing.list, fields: [...list.fields] } },
    addresses,
    parameters,
    detectors,
    directions: list.directionsFor(detectors),
    gates,
    spectra,
    scalers,
    module: code === undefined ? null : within('module', () => module(beside(code))),
    warnings: [...warnings],
  };
}

class Budget {
  readonly #names = new Set<string>();
  #bytes = 0;

  take(name: string, bytes: number): void {
    // Some file systems take no notice of case.
    if (addressOfSpectrum(name) !== undefined) refuse(`${name} is a name that is kept for the spectrum of an address`);
    if (this.#names.has(name.toLowerCase())) refuse(`there is already an item called ${name}`);
    if (this.#names.add(name.toLowerCase()).size > MAX_ITEMS) refuse(`a program has at most ${MAX_ITEMS} items`);
    if ((this.#bytes += bytes) > MAX_BYTES) refuse(`the spectra would take more than ${sizeText(MAX_BYTES)}`);
  }
}

async function planGate(
  name: string,
  entry: GateEntry,
  all: readonly Parameter[],
  timing: Timing,
  setting: Setting,
): Promise<Gate> {
  const { on, pairs, hit, veto, window: record = null } = entry;
  checkName(name);
  checkPairing(
    pairs,
    on.map((each) => lookUp(all, each, 'parameter')),
  );
  const inline = inlineWindow(entry);
  const stored =
    record === null ? undefined : await setting.window?.(record, on.length === 1 ? 'window1d' : 'window2d');
  const shape = on.length === 1 ? 'ranges' : 'polygon';
  const window =
    stored ??
    inline ??
    refuse(record === null ? `give window or ${shape}` : `there is no window ${record}, and no ${shape} to start from`);
  if (entry.background && (veto || on.length > 1))
    refuse('a background is only for a gate that is on one parameter and is not a veto');
  const subtracts = !veto && (entry.background ?? hasBackground(window));
  const background = subtracts ? 'subtracted' : veto || entry.background === false ? 'ignored' : 'none';
  const times = planPairTimes(entry, timing, false);
  if (veto && times.randomNs) refuse('a veto only says yes or no, so it has no random_ns');
  if (entry.shared_by > 1 && hit === 'any') refuse('shared_by needs hit = "same" or "other"');
  // A gate on a hit's time or on its own detector describes a hit, and one on a lone detector can have no other hit.
  const own = lookUp(all, at(on, 0), 'parameter');
  const isOnValues = on.length === 1 && own.kind !== 'time' && own.kind !== 'difference' && own.detectors.length > 1;
  const claims = isOnValues && !veto && hit !== 'same' ? own.family : null;
  return {
    name,
    parameters: on,
    pairs,
    hit,
    veto,
    sharedBy: entry.shared_by,
    claims,
    ...times,
    background,
    record,
    window,
  };
}

function inlineWindow(entry: GateEntry): Window | undefined {
  const { on, ranges, polygon } = entry;
  const described = { title: null, comments: [] };
  if (on.length === 2) refuseSettings(entry, ['ranges'], 'two parameters: use polygon');
  else refuseSettings(entry, ['polygon'], 'one parameter: use ranges');
  if (polygon) return { ...described, type: 'window2d', polygons: [polygon] };
  const gates = ranges?.map(([first, last]) =>
    first <= last ? { first, last, background: false } : refuse(`the range from ${first} to ${last} runs backwards`),
  );
  return gates && { ...described, type: 'window1d', gates };
}

/** The gate may look only at what is above, so that nothing depends on itself. */
function checkMoving(parameter: Parameter, all: readonly Parameter[], gates: readonly Gate[]): void {
  if (!('moving' in parameter) || parameter.moving === null) return;
  const gate = lookUp(gates, parameter.moving, 'gate');
  if (goesByHit(gate)) refuse(`gate ${gate.name} must have hit = "any", and no dt_ns, to say whether the source moves`);
  for (const name of gate.parameters) lookUp(all.slice(0, all.indexOf(parameter)), name, 'earlier parameter');
}
