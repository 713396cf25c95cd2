import { at } from '../../common/collections.js';
import { fromOrigin } from '../../spectra/calibration.js';
import { CUBE_COMMENT, MAX_CUBE_CHANNELS } from '../cube/layout.js';
import type { Calibration } from '../../spectra/items.js';
import { checkSize } from '../../spectra/spectrum.js';
import { goesByHit } from '../gate.js';
import { compressionComment, detectorComment, ringOnAxis, withoutRing } from '../provenance.js';
import { polynomialIn } from './check-parameters.js';
import { checkHasTimes, planPairTimes } from './check-timing.js';
import { lookUp, refuse, refuseSettings } from './place.js';
import type { Gate, Pairing, Parameter, ScalerPlan, SpectrumPlan, Timing } from './program.js';
import type { ScalerEntry, SpectrumEntry } from './schema.js';

interface Declared {
  parameters: readonly Parameter[];
  gates: readonly Gate[];
  timing: Timing;
}

const PARAMETERS_TAKEN = { singles: 1, sum: 1, pattern: 1, fold: 1, symmetric: 1, cube: 1, '2d': 2, dt: 2, module: 0 };
/** Each one doubles the work. */
const MAX_SUBTRACTING = 4;

export function checkPairing(pairs: Pairing, parameters: readonly Parameter[]): void {
  if (pairs === 'all') return;
  if (parameters.length !== 2) refuse('pairs needs two parameters');
  checkAlike(at(parameters, 0), at(parameters, 1), 'pairs = "same"');
}

function checkAlike(a: Parameter, b: Parameter, what: string): void {
  const [own, other] = [a.detectors.length, b.detectors.length];
  if (own === other) return;
  const sharing = what.startsWith('gate') && other % own === 0;
  const cure = sharing ? `, or the gate must have shared_by = ${other / own}` : '';
  refuse(`${what} goes detector by detector, so ${a.name} and ${b.name} must be families of one size${cure}`);
}

/** A gate that takes up a hit may be named twice, to ask for two hits in its window. For any other, once is the same. */
function gatesOnce(names: readonly string[], { gates }: Declared): string[] {
  return names.filter((name, place) => names.indexOf(name) === place || lookUp(gates, name, 'gate').claims !== null);
}

/** How many backgrounds and random times these gates subtract. */
const subtracting = (names: readonly string[], { gates }: Declared): number =>
  names
    .map((name) => lookUp(gates, name, 'gate'))
    .reduce(
      (sum, { background, randomNs }) => sum + Number(background === 'subtracted') + Number(randomNs !== null),
      0,
    );

function checkCube(gates: readonly string[], { length }: SpectrumPlan['axes'][number], declared: Declared): void {
  if (length > MAX_CUBE_CHANNELS) refuse(`a cube has at most ${MAX_CUBE_CHANNELS} channels`);
  if (subtracting(gates, declared) > 0)
    refuse('a cube is a list of events, so its gates can have no background or random_ns');
  const other = gates.find((name) => lookUp(declared.gates, name, 'gate').hit === 'other');
  if (other !== undefined) refuse(`a cube cannot have the gate ${other}, which has hit = "other": gate it afterwards`);
}

function checkGates(names: readonly string[], gated: readonly Parameter[], declared: Declared): void {
  if (subtracting(names, declared) > MAX_SUBTRACTING)
    refuse(`at most ${MAX_SUBTRACTING} of its gates can have a background or random times`);
  for (const gate of names.map((name) => lookUp(declared.gates, name, 'gate'))) {
    if (goesByHit(gate) && gated.length === 0)
      refuse(`gate ${gate.name} goes hit by hit, so name a parameter in the setting "of"`);
    const own = lookUp(declared.parameters, at(gate.parameters, 0), 'parameter');
    for (const parameter of gate.hit === 'any' ? [] : gated) {
      if (parameter.detectors.length !== gate.sharedBy * own.detectors.length)
        checkAlike(own, parameter, `gate ${gate.name}`);
    }
  }
}

export function planSpectrum(name: string, entry: SpectrumEntry, declared: Declared): SpectrumPlan {
  const { type, of, pairs, title = null } = entry;
  const gates = gatesOnce(entry.gates, declared);
  if (of.length !== PARAMETERS_TAKEN[type] && !(type === 'dt' && of.length === 1)) {
    refuse(
      `the setting "of" must name ${at(['no parameter', 'one parameter', 'two parameters'], PARAMETERS_TAKEN[type])} for the type ${type}`,
    );
  }
  const parameters = of.map((each) => lookUp(declared.parameters, each, 'parameter'));
  if (type === 'module' && gates.length > 0) refuse('the module tests gates itself, so leave out "gates"');
  if (type === 'dt') checkHasTimes(declared.timing);
  if (type !== 'symmetric' && type !== '2d')
    refuseSettings(entry, ['dt_ns', 'random_ns'], `${type}: give it to a gate`);
  const times = planPairTimes(entry, declared.timing, type === 'symmetric');
  checkPairing(pairs, parameters);
  checkGates(gates, parameters, declared);
  const axes = axesOf(entry, parameters);
  if (type === 'cube') checkCube(gates, at(axes, 0), declared);
  checkSize(
    axes.map(({ length }) => length),
    'it',
  );

  const showsValues = type !== 'pattern' && type !== 'fold' && type !== 'dt';
  const calibrationsOf = (member?: number): (Calibration | null)[] =>
    axes.map(({ compress }, axis) => {
      const { calibrations = [], members = [] } = (showsValues ? (parameters[axis] ?? parameters[0]) : undefined) ?? {};
      const own = commonTo((member === undefined ? members : [member]).map((each) => calibrations[each] ?? null));
      return compressed(type === 'dt' ? polynomialIn('ns', [0, 1]) : own, compress);
    });
  const [first, { compress }] = [showsValues ? parameters[0] : undefined, at(axes, 0)];
  const comments = [
    ...(type === 'cube' ? [CUBE_COMMENT] : []),
    ...(type === 'sum' ? (first?.comments ?? []) : withoutRing(first?.comments ?? [])),
    ...(type === '2d' ? parameters.flatMap((each, axis) => ringOnAxis(each.comments, axis ? 'y' : 'x')) : []),
    ...(compress > 1 && axes.length === 1 ? [compressionComment(compress)] : []),
  ];
  const { detectors = [], members = [] } = type === 'singles' ? at(parameters, 0) : {};
  const digits = Math.max(2, String(Math.max(0, ...detectors)).length);
  const family = members.map((member) => {
    const detector = at(detectors, member);
    return {
      name: detectors.length > 1 ? name + String(detector).padStart(digits, '0') : name,
      title: title && detectors.length > 1 ? `${title} ${detector}` : title,
      calibrations: calibrationsOf(member),
      comments: [detectorComment(detector), ...comments],
    };
  });
  const items = type === 'singles' ? family : [{ name, title, calibrations: calibrationsOf(), comments }];
  const passes = 2 ** (subtracting(gates, declared) + Number(times.randomNs !== null));
  return { type, parameters: of, pairs, gates, ...times, passes, members, axes, items };
}

function axesOf(entry: SpectrumEntry, [parameter]: readonly Parameter[]): SpectrumPlan['axes'] {
  const { type, compress = [1] } = entry;
  const detectors = parameter?.detectors ?? [];
  const natural = type === 'pattern' ? Math.max(...detectors) : type === 'fold' ? detectors.length : undefined;
  if (natural !== undefined || type === 'module') refuseSettings(entry, ['compress'], type);
  const channels = entry.channels ?? (natural === undefined ? refuse('channels is missing') : [natural + 1]);
  const { first = [type === 'dt' ? -(at(channels, 0) >> 1) : 0] } = entry;
  const settings = type === '2d' ? 2 : type === 'module' ? channels.length : 1;
  if ([channels, first, compress].some(({ length }) => length > settings)) {
    refuse(`channels, first and compress take one number each for the type ${type}`);
  }
  return Array.from({ length: type === 'symmetric' ? 2 : settings }, (_, axis) => {
    const onAxis = (values: number[]): number => at(values, axis % values.length);
    return { first: onAxis(first), length: onAxis(channels), compress: onAxis(compress) };
  });
}

/** A sum of detectors whose gains differ has no calibration. */
function commonTo(calibrations: readonly (Calibration | null)[]): Calibration | null {
  const [first = null] = calibrations;
  return calibrations.every((each) => String(each?.coefficients) === String(first?.coefficients)) ? first : null;
}

function compressed(calibration: Calibration | null, factor: number): Calibration | null {
  if (!calibration) return null;
  const { coefficients } = fromOrigin(calibration, (factor - 1) / 2);
  return { ...calibration, coefficients: coefficients.map((term, power) => term * factor ** power) };
}

export function planScaler(name: string, entry: ScalerEntry, declared: Declared): ScalerPlan {
  const [{ counts, of, title }, gates] = [entry, gatesOnce(entry.gates, declared)];
  if (counts === 'hits' && of === undefined) refuse('the setting "of" is missing');
  if (counts === 'module' && (of !== undefined || gates.length > 0))
    refuse('the module decides what it counts, so leave out "of" and "gates"');
  checkGates(gates, of === undefined ? [] : [lookUp(declared.parameters, of, 'parameter')], declared);
  return { name, title: title ?? null, counts, parameter: of ?? null, gates };
}
