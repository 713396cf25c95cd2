import { sizeText } from '../../common/text-file.js';
import { listed } from '../../common/words.js';
import { addressOfSpectrum } from '../address.js';
import { readDetectorTable } from '../detectors.js';
import { EVENT_FORMATS, formatOf } from '../formats.js';
import { hasBackground } from '../gate.js';
import { bytesOfEach } from '../items.js';
import { ParameterList } from './check-parameters.js';
import { checkPairing, planScaler, planSpectrum } from './check-spectra.js';
import { checkName, lookUp, placed, refuse, refuseSettings, within } from './place.js';
import { EUROGAM_INPUT, type Gate, type Input, type Parameter, type Program, type Window } from './program.js';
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

function inputOf(file: ProgramFile): Input {
  const given = EVENT_FORMATS.filter(({ name }) => name in file).map(({ name }) => name);
  const [format] = given;
  if (given.length > 1) refuse(`give only one of the tables ${listed(given, 'and')}`);
  return format === undefined ? EUROGAM_INPUT : { format, settings: Reflect.get(file, format) as Input['settings'] };
}

async function join(file: ProgramFile, setting: Setting): Promise<Omit<Program, 'name'>> {
  const { beside, table = (path: string) => path, module = () => refuse('this program may not load one') } = setting;
  const input = inputOf(file);
  const list = new ParameterList(formatOf(input).hasTimes, (name) =>
    readDetectorTable(table(beside(name)), name).rows.map(({ detector, direction, terms }) => ({
      theta: 0,
      phi: 0,
      ...direction,
      detector,
      offset: terms?.[0] ?? 0,
      gain: terms?.[1] ?? 1,
    })),
  );
  each('parameters', file.parameters, (name, entry) => list.add(name, entry));
  const parameters = list.all;

  const gates: Gate[] = [];
  for (const [name, entry] of Object.entries(file.gates)) {
    const gate = await planGate(name, entry, parameters, setting).catch((error: unknown) => {
      throw placed(`gates.${name}`, error);
    });
    gates.push(gate);
  }
  for (const parameter of parameters) {
    within(`parameters.${parameter.name}`, () => checkMoving(parameter, parameters, gates));
  }

  const budget = new Budget();
  const spectra = each('spectra', file.spectra, (name, entry) => {
    const plan = planSpectrum(name, entry, { parameters, gates });
    for (const item of plan.items) budget.take(item.name, bytesOfEach(plan));
    if (plan.type === 'module' && file.module === undefined) refuse('the program has no module');
    return plan;
  });
  const scalers = each('scalers', file.scalers, (name, entry) => {
    budget.take(name, 0);
    if (entry.counts === 'module' && file.module === undefined) refuse('the program has no module');
    return planScaler(name, entry, { parameters, gates });
  });
  const { title = null, addresses, detectors = null, module: code } = file;
  if (detectors !== null) within('detectors', () => lookUp(parameters, detectors, 'parameter'));
  if (spectra.length + scalers.length === 0 && !addresses && code === undefined)
    refuse('it makes no spectra or scalers');
  return {
    title,
    input,
    addresses,
    parameters,
    detectors,
    directions: list.tableFor(detectors),
    gates,
    spectra,
    scalers,
    module: code === undefined ? null : within('module', () => module(beside(code))),
  };
}

class Budget {
  readonly #names = new Set<string>();
  #bytes = 0;

  take(name: string, bytes: number): void {
    // Some file systems take no notice of case.
    if (addressOfSpectrum(name) !== undefined) refuse(`${name} is kept for the spectrum of an address`);
    if (this.#names.has(name.toLowerCase())) refuse(`there is already an item called ${name}`);
    if (this.#names.add(name.toLowerCase()).size > MAX_ITEMS) refuse(`a program has at most ${MAX_ITEMS} items`);
    if ((this.#bytes += bytes) > MAX_BYTES) refuse(`the spectra would take more than ${sizeText(MAX_BYTES)}`);
  }
}

async function planGate(name: string, entry: GateEntry, all: readonly Parameter[], setting: Setting): Promise<Gate> {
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
    refuse('only a gate on one parameter, and no veto, has a background');
  const subtracts = !veto && (entry.background ?? hasBackground(window));
  const background = subtracts ? 'subtracted' : veto || entry.background === false ? 'ignored' : 'none';
  return { name, parameters: on, pairs, hit, veto, background, record, window };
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
  if (parameter.kind !== 'matched' || parameter.moving === null) return;
  const gate = lookUp(gates, parameter.moving, 'gate');
  if (gate.hit !== 'any') refuse(`gate ${gate.name} must have hit = "any" to say whether the source moves`);
  for (const name of gate.parameters) lookUp(all.slice(0, all.indexOf(parameter)), name, 'earlier parameter');
}
