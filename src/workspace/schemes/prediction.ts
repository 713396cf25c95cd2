// What a gate's scheme predicts for it. It is worked out when it is looked at, so it follows the gate, the matrix and the scheme.
import { posix } from 'node:path';
import { BREAKS_CASCADE_S } from '../../analysis/coincidences/cascades.js';
import { compareGate, type GateComparison, type GateMisfit } from '../../analysis/coincidences/compare-gate.js';
import { isomersInCascades, isomerWords } from '../../analysis/coincidences/isomers.js';
import { MISFIT_WORDS, type MisfitKind } from '../../analysis/coincidences/misfit.js';
import { Prediction } from '../../analysis/coincidences/predict.js';
import { studyMatrix } from '../../analysis/gates/matrix.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import { resolved } from '../../nuclides/scheme/resolved.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { Item, Spectrum } from '../../spectra/items.js';
import type { Dataset } from '../boxes/dataset.js';
import { type FitDisplay, NO_FIT, type Samples } from '../boxes/fit-display.js';
import { type AttachedScheme, gateRecipe, type GateSettings } from '../boxes/gate-recipe.js';
import { madeBy } from '../boxes/recipes.js';
import { schemeIn } from './file.js';

const MAX_NAMED = 5;
/** As a part of the highest predicted channel: the curve is drawn only where it is above this, so that it hides less. */
const LEAST_DRAWN = 0.002;
const SIGNS: Record<MisfitKind, string> = { unpredicted: '+', stronger: '+', absent: '-', weaker: '-' };

export interface GatePrediction {
  /** For scripts. */
  fields: { scheme: string; scale: number | null; misfits: GateMisfit[] | null; remarks: string[] };
  /** The misfits, or why there is no prediction, and then the remarks. */
  sentences: string[];
  display: FitDisplay;
}

const MODELS = new WeakMap<AttachedScheme, { scheme: Scheme; prediction: Prediction }>();
const PREDICTIONS = new WeakMap<Item, GatePrediction>();

function modelOf(attached: AttachedScheme, matrix: Spectrum): { scheme: Scheme; prediction: Prediction } {
  const known = MODELS.get(attached);
  if (known?.prediction.studied.matrix === matrix) return known;
  const scheme = known?.scheme ?? schemeIn(attached.text, attached.name).scheme;
  const model = { scheme, prediction: new Prediction(resolved(scheme), studyMatrix(matrix), attached.withinS) };
  MODELS.set(attached, model);
  return model;
}

function remarksOn(scheme: Scheme, prediction: Prediction, { withinS }: AttachedScheme): string[] {
  const unknown = scheme.transitions.filter(({ energy, intensity }) => energy && !intensity).length;
  const [isomer] = withinS === null ? isomersInCascades(scheme) : [];
  const passes = (isomer?.halfLife?.seconds ?? 0) < BREAKS_CASCADE_S;
  return [
    !prediction.hasEfficiency && 'The matrix has no efficiency, so the predicted heights are only a guide',
    unknown > 0 && `The scheme lacks ${counted(unknown, 'intensity', 'intensities')}, which SCHEME FIT would find`,
    isomer &&
      `With no within=, ${passes ? 'every' : 'no'} cascade is taken to pass ${isomerWords(isomer)} within the sort's time window`,
  ].filter((remark) => typeof remark === 'string');
}

function misfitSentences(misfits: readonly GateMisfit[], name: string): string {
  const parts = Object.entries(MISFIT_WORDS).flatMap(([kind, words]) => {
    const kevs = misfits.filter((each) => each.kind === kind).map(({ energy_kev: kev }) => kev.toFixed(1));
    const more = kevs.length > MAX_NAMED ? [`${kevs.length - MAX_NAMED} more`] : [];
    return kevs.length === 0
      ? []
      : `${listed([...kevs.slice(0, MAX_NAMED), ...more], 'and')} ${kevs.length > 1 ? 'are' : 'is'} ${words}`;
  });
  return parts.length === 0 ? `No line disagrees with ${name}` : `Against ${name}, ${parts.join('; ')}`;
}

function displayOf({ predicted, residuals, misfits }: GateComparison, first: number, name: string): FitDisplay {
  const least = LEAST_DRAWN * predicted.reduce((most, each) => Math.max(most, each), 0);
  const isDrawn = (index: number): boolean => [-1, 0, 1].some((step) => Math.abs(predicted[index + step] ?? 0) > least);
  const pieces: Samples[] = [];
  for (let end = 0, start; end < predicted.length; end++) {
    for (start = end; end < predicted.length && isDrawn(end);) end++;
    if (end > start) pieces.push({ first: first + start, step: 1, values: [...predicted.subarray(start, end)] });
  }
  return {
    ...NO_FIT,
    curves: pieces.map((piece) => ({ ...piece, role: 'total' })),
    residuals: [{ first, step: 1, values: [...residuals] }],
    peaks: misfits.map(({ channel, kind, energy_kev: kev }) => ({
      at: channel,
      label: `${SIGNS[kind]}${kev.toFixed(0)}`,
    })),
    lines: [`${counted(misfits.length, 'misfit')} to ${name}`],
    isPrediction: true,
  };
}

function predicted(
  shown: Spectrum,
  matrix: Spectrum,
  settings: GateSettings,
  attached: AttachedScheme,
): GatePrediction {
  const name = posix.basename(attached.name);
  try {
    const { scheme, prediction } = modelOf(attached, matrix);
    const compared = compareGate(prediction, shown, at(settings.gates, 0), settings.axis, settings.background);
    const [remarks, verdict] = [remarksOn(scheme, prediction, attached), misfitSentences(compared.misfits, name)];
    return {
      fields: { scheme: attached.name, scale: prediction.scale, misfits: compared.misfits, remarks },
      sentences: [verdict, ...remarks],
      display: displayOf(compared, at(shown.axes, 0).first, name),
    };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const why = `${name} predicts nothing. ${error.message}`;
    const fields = { scheme: attached.name, scale: null, misfits: null, remarks: [why] };
    return { fields, sentences: [why], display: { ...NO_FIT, lines: [`${name} predicts nothing`] } };
  }
}

/** Undefined unless the dataset is a gate on a matrix, with a scheme. */
export function predictionFor(dataset: Dataset): GatePrediction | undefined {
  const gate = madeBy(gateRecipe, dataset);
  if (!gate?.settings.scheme) return undefined;
  const [{ item }, matrix] = [dataset, asSpectrum(at(gate.inputs, 0).item)];
  const made = PREDICTIONS.get(item) ?? predicted(asSpectrum(item), matrix, gate.settings, gate.settings.scheme);
  PREDICTIONS.set(item, made);
  return made;
}
