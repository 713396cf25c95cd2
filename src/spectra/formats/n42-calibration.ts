import { at } from '../../common/collections.js';
import { areInOrder, inKev, MAX_DEVIATIONS, polynomial } from '../calibration.js';
import type { Calibration } from '../items.js';
import { smoothScale } from './fit.js';
import { damageAt, type Excerpt, MAX_ANALYSER_CHANNELS } from './format.js';
import { coefficientsIn, linesOf, localNumberIn, NumberList, quoted, wordsOf } from './words.js';
import { childNamed, descendantsNamed, type Element, lineageOf } from './xml.js';

/** A calibration, with what the user should know about it. */
interface Reading {
  calibration: Calibration | null;
  comments: string[];
}

const unusable = (why: string): Reading => ({ calibration: null, comments: [`Uncalibrated: ${why}.`] });

/** The energy calibrations of a document of either edition. */
export class Calibrations {
  readonly #byId = new Map<string, Element>();
  readonly #byParent = new Map<Element | undefined, Element[]>();
  readonly #readings = new Map<Element, { channels: number; reading: Reading }>();

  constructor(root: Element) {
    for (const element of descendantsNamed(root, 'Calibration', 'EnergyCalibration')) {
      const { attributes, parent } = element;
      if (!/^Energy$/i.test(attributes.get('Type') ?? 'Energy')) continue;
      this.#byId.set(attributes.get('id') ?? attributes.get('ID') ?? '', element);
      const siblings = this.#byParent.get(parent) ?? [];
      siblings.push(element);
      this.#byParent.set(parent, siblings);
    }
  }

  of(spectrum: Element, channels: number): Reading {
    const { attributes } = spectrum;
    const reference = attributes.get('energyCalibrationReference') ?? attributes.get('CalibrationIDs') ?? '';
    const ids = reference.match(/\S+/g) ?? [];
    const named = ids.map((id) => this.#byId.get(id)).find(Boolean);
    const element =
      this.#byParent.get(spectrum)?.[0] ?? named ?? (ids.length === 0 ? this.#around(spectrum) : undefined);
    if (!element && ids.length > 0)
      return unusable(`the file has no energy calibration ${quoted({ text: reference })}`);
    if (!element) return { calibration: null, comments: [] };
    let known = this.#readings.get(element);
    if (known?.channels !== channels) known = { channels, reading: readCalibration(element, channels) };
    this.#readings.set(element, known);
    return structuredClone(known.reading);
  }

  /** A spectrum that names no calibration has the nearest one that is for its detector, or for any. */
  #around(spectrum: Element): Element | undefined {
    const detector = spectrum.attributes.get('Detector');
    for (const ancestor of lineageOf(spectrum.parent)) {
      const fitting = this.#byParent.get(ancestor)?.filter(({ attributes }) => {
        const meantFor = attributes.get('Detector');
        return meantFor === undefined || meantFor === detector;
      });
      if (fitting?.length === 1) return fitting[0];
    }
    return undefined;
  }
}

function readCalibration(element: Element, channels: number): Reading {
  const equation = childNamed(element, 'Equation');
  const model = equation?.attributes.get('Model') ?? 'Polynomial';
  const values = childNamed(equation ?? element, 'Coefficients', 'CoefficientValues');
  const edges = /^LowerChannelEdge$/i.test(model) ? values : childNamed(element, 'EnergyBoundaryValues');
  let coefficients: number[] | undefined;
  if (edges?.text.trim() && (edges === values || !values?.text.trim())) coefficients = fromEdges(edges, channels);
  else if (!values) return unusable('the calibration is neither an equation nor channel boundaries');
  else if (/^Polynomial$/i.test(model)) coefficients = coefficientsIn(wordsIn(values));
  else if (/^FullRangeFraction$/i.test(model)) coefficients = fromFractions(coefficientsIn(wordsIn(values)), channels);
  else return unusable(`the calibration model ${quoted({ text: model })} is not known`);
  if (!coefficients) return unusable("no polynomial follows the file's energy scale to a tenth of a channel");
  const unit = element.attributes.get('EnergyUnits') ?? equation?.attributes.get('Units') ?? 'keV';
  const stored = polynomial(coefficients, unit || 'keV');
  const calibration = inKev(stored) ?? stored;
  const deviations = deviationsIn(element);
  if (!calibration || deviations.every(([, offset]) => offset === 0)) return { calibration, comments: [] };
  const isUsable = deviations.length <= MAX_DEVIATIONS && deviations.flat().every(Number.isFinite);
  if (isUsable && areInOrder(deviations)) return { calibration: { ...calibration, deviations }, comments: [] };
  return { calibration, comments: ["The file's deviation pairs do not make a rising curve, and are not applied."] };
}

/** In keV. An energy or an offset that lacks its partner gets NaN. */
function deviationsIn(calibration: Element): [number, number][] {
  const [energies = [], offsets = []] = ['EnergyValues', 'EnergyDeviationValues'].map((name) => {
    const list = childNamed(calibration, name);
    return (list?.text.match(/\S+/g) ?? []).slice(0, MAX_DEVIATIONS + 1).map(Number);
  });
  if (offsets.length === 0) return [];
  const length = Math.max(energies.length, offsets.length);
  const pairs = Array.from({ length }, (_, index): [number, number] => [energies[index] ?? NaN, offsets[index] ?? NaN]);
  // A lone pair is taken to start from no deviation at no energy.
  return length === 1 ? [[0, 0], ...pairs] : pairs.sort(([a], [b]) => a - b);
}

function wordsIn({ text, file, line }: Element): Iterable<Excerpt> {
  return wordsOf(linesOf(text, file, line));
}

/** There is an edge below each channel, and perhaps one above the last. */
function fromEdges(element: Element, channels: number): number[] | undefined {
  const list = new NumberList();
  for (const word of wordsIn(element)) {
    if (list.length > MAX_ANALYSER_CHANNELS) throw damageAt(word, 'there are too many channel boundaries');
    list.push(localNumberIn(word, 'an energy'));
  }
  if (list.length < channels) throw damageAt(element, `${list.length} boundaries are too few for ${channels} channels`);
  const edges = list.toArray().subarray(0, channels + 1);
  return smoothScale(edges.subarray(1).map((upper, channel) => (at(edges, channel) + upper) / 2));
}

/** A cubic in channel / N, and a fifth term for low energies that is no power of it. */
function fromFractions(terms: readonly number[], channels: number): number[] | undefined {
  const cubic = terms.slice(0, 4).map((term, power) => term / channels ** power);
  const lowEnergy = terms[4] ?? 0;
  if (lowEnergy === 0) return cubic;
  const energyOf = (channel: number): number =>
    cubic.reduceRight((sum, term) => sum * channel + term, 0) + lowEnergy / (1 + (60 * channel) / channels);
  return smoothScale(new Float64Array(channels).map((_, channel) => energyOf(channel)));
}
