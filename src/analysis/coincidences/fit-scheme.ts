// Fits the intensities and energies of a level scheme to a symmetric matrix. docs/level-schemes.md gives the method.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Measured } from '../../common/measured.js';
import type { Progress } from '../../common/task.js';
import type { ResolvedScheme } from '../../nuclides/scheme/resolved.js';
import { inShownUnit } from '../../spectra/axis-units.js';
import { energyErrorAt } from '../../spectra/calibration.js';
import { totalOf } from '../../spectra/spectrum.js';
import { dotProduct } from '../fitting/triangular.js';
import type { StudiedMatrix } from '../gates/matrix.js';
import { type BlockEquations, blockEquations, stretchOf } from './block.js';
import { intensitiesOf } from './cascades.js';
import { edgeDoubts } from './edge-doubts.js';
import { type FittedIntensity, Intensities, SEEN } from './intensities.js';
import { judge } from './judge.js';
import { type MisfitKind, misfitKind, TO_NAME } from './misfit.js';
import { Factors } from './normal-equations.js';
import { Problem } from './problem.js';
import { type Region, regionsOf } from './regions.js';
import { energyScale, type Place, schemeLines } from './scheme-lines.js';
import { Solver } from './solve.js';

const MAX_PASSES = 12;
const STEPS = { first: 40, later: 2 };
/** A pass that lowers chi-squared by less than this is the last. */
const LAST_GAIN = 1;
/** In FWHM: a line of the projection that is this near to a transition is that transition. */
const SAME_LINE = 0.5;
/** As a part of the greatest: where an intensity starts if the scheme has less, or none. */
const LEAST_START = 0.02;
/** What a calibration that states no error is taken to be good to. */
const CALIBRATION_CHANNELS = 0.05;

export interface SchemeFitRequest {
  scheme: ResolvedScheme;
  /** It must be symmetric. */
  studied: StudiedMatrix;
  /** The coincidence window. */
  withinS: number | null;
  /** Without it the strongest transition keeps the intensity that it has, or is given 100. */
  norm?: { transition: number; value: number } | undefined;
}

export interface FittedTransition extends FittedIntensity {
  /** Null unless it is seen. */
  energy: Measured | null;
  /** How many times as often it is detected as the efficiency says, if that is a misfit. */
  yieldRatio: number | null;
}

export interface PeakMisfit {
  kind: MisfitKind;
  energies_kev: number[];
  /** The index in the scheme of each, or null for a line that it lacks. */
  transitions: (number | null)[];
  observed: Measured;
  predicted: number;
  sigmas: number;
}

export interface SchemeFit {
  transitions: FittedTransition[];
  norm: { transition: number; value: number };
  chi2: number;
  dof: number;
  errorScale: number;
  hasSettled: boolean;
  misfits: PeakMisfit[];
}

class Fitting {
  readonly problem: Problem;
  readonly gain: number;
  values: Float64Array;
  /** The lines of the projection that the scheme lacks. */
  readonly #foreign: Place[];
  readonly #regions: Region[];
  readonly #levels = new Map<number, Map<number, number>>();

  constructor(private readonly request: SchemeFitRequest) {
    const { scheme, studied, withinS } = request;
    const [projection] = studied.projections;
    const [{ axis }, lines] = [projection, schemeLines(scheme, projection)];
    if (!axis.efficiency)
      throw new UserError(
        'The matrix has no efficiency, which is needed to turn areas into intensities: give it one with COPYEFF',
      );
    this.problem = new Problem(scheme, lines, axis.efficiency, withinS);
    this.gain = studied.sums.variances ? totalOf(studied.sums.variances[0]) / projection.total : 1;
    this.#foreign = projection.lines
      .map(({ channel, fwhm }) => ({ channel: channel - axis.first, fwhm }))
      .filter(({ channel }) => lines.every((line) => Math.abs(line.channel - channel) > SAME_LINE * line.fwhm));
    const photons = intensitiesOf(scheme);
    const least = LEAST_START * Math.max(...photons) || 1;
    this.values = new Float64Array(this.problem.size);
    this.values.set(photons.map((each) => Math.max(each, least)));
    const areas = this.problem.areasAt(this.values);
    if (!lines.some((_, line) => lines.some((__, other) => areas.of(line, other) > 0)))
      throw new UserError('The scheme has no two transitions in cascade within the range of the matrix');
    this.#regions = regionsOf(this.places(), axis.length);
  }

  /** Those of the scheme, as they are fitted so far, and then the foreign ones. */
  places(): Place[] {
    const { problem, values } = this;
    const own = problem.lines.map(({ channel, fwhm }, line) => ({
      channel: channel + at(values, problem.indexOf('place', line)),
      fwhm: fwhm * Math.exp(at(values, problem.indexOf('width', line))),
    }));
    return [...own, ...this.#foreign];
  }

  /** The last pass also has the peaks that the scheme does not predict, so that they can be judged. */
  blocks(pass: 'first' | 'next' | 'last'): BlockEquations[] {
    const [areas, places] = [this.problem.areasAt(this.values), this.places()];
    const stretches = this.#regions.map((region) => stretchOf(region, places));
    const { lines } = this.problem;
    const ofEdges = edgeDoubts(lines, places, stretches, areas, this.request.studied.projections[0]);
    const model = {
      doubtOf: (line: number, other: number) => ofEdges(line, other) + ofEdges(other, line),
      ...{ studied: this.request.studied, gain: this.gain, isFirst: pass === 'first' },
      areaOf: (line: number, other: number) => areas.of(line, other),
      hasPair: (line: number, other: number, isInside: boolean) =>
        areas.of(line, other) > 0 || (pass === 'last' && isInside && line < lines.length),
    };
    return stretches.flatMap((y, row) =>
      stretches.slice(0, row + 1).flatMap((x, column) => {
        const key = row * stretches.length + column;
        const levels = this.#levels.get(key) ?? new Map<number, number>();
        this.#levels.set(key, levels);
        const block = blockEquations(x, y, model, levels);
        // A block that no pass has needed has only now found its own background.
        const isNew = block && pass === 'last' && block.unknowns.every(({ kind }) => kind === 'pair');
        return (isNew ? blockEquations(x, y, model, levels) : block) ?? [];
      }),
    );
  }

  /** Brings the intensities to the scale of the counts, in which all areas are linear, and then fits them alone. */
  begin(): void {
    const [blocks, start] = [this.blocks('first'), this.values];
    let [shared, own] = [0, 0];
    for (const { unknowns, matrix, right } of blocks) {
      const areas = Float64Array.from(unknowns, (each) => (each.kind === 'pair' ? each.area : 0));
      shared += dotProduct(areas, 0, right, 0, areas.length);
      areas.forEach((area, row) => (own += area * dotProduct(matrix, row * areas.length, areas, 0, areas.length)));
    }
    const scale = Math.max(Math.abs(1 + shared / own), own ** -0.5);
    const scaled = start.map((value) => value * scale);
    this.values = new Solver(this.problem, blocks, start, true).improve(scaled, STEPS.first).values;
  }

  /** Says whether the fit has settled. */
  pass(): boolean {
    const solver = new Solver(this.problem, this.blocks('next'), this.values, false);
    const { values, gained } = solver.improve(this.values, STEPS.later);
    this.values = values;
    return gained < LAST_GAIN;
  }
}

function normOf({ scheme, norm }: SchemeFitRequest, intensities: Intensities): SchemeFit['norm'] {
  const strongest = intensities.strongest();
  if (!norm)
    return { transition: strongest, value: Math.max(0, at(scheme.transitions, strongest).intensity ?? 0) || 100 };
  if (intensities.sources[norm.transition] === 'fitted' && intensities.significanceOf(norm.transition) >= SEEN)
    return norm;
  const [named, better] = [norm.transition, strongest].map((index) => at(scheme.transitions, index).kev);
  throw new UserError(
    `The coincidences do not measure the ${named} keV transition: normalise to another, such as ${better}`,
  );
}

export function fitScheme(request: SchemeFitRequest, progress: Progress = () => undefined): SchemeFit {
  const fitting = new Fitting(request);
  progress('Fitting the intensities');
  fitting.begin();
  let hasSettled = false;
  for (let pass = 1; pass <= MAX_PASSES && !hasSettled; pass++) {
    progress(`Fitting the intensities and energies, pass ${pass}`);
    hasSettled = fitting.pass();
  }
  progress('Looking for misfits');
  const { problem, values } = fitting;
  const [{ lines, size, prior }, blocks, places] = [problem, fitting.blocks('last'), fitting.places()];
  const { matrix } = new Solver(problem, blocks, values, false).equationsAt(values);
  const [factors, judged] = [new Factors(matrix, size), judge(blocks, fitting.gain)];
  const corrections = lines.map((_, line) => problem.indexOf('efficiency', line));
  const chi2 = corrections.reduce(
    (sum, row) => sum + at(values, row) * dotProduct(prior, row * size, values, 0, size),
    judged.chi2,
  );
  const dof = Math.max(
    0,
    judged.peaks - factors.free.filter((index) => index < request.scheme.transitions.length).length,
  );
  const errorScale = dof > 0 ? Math.sqrt(Math.max(1, chi2 / dof)) : 1;
  const intensities = new Intensities(request.scheme, { values, matrix, factors, errorScale });
  const norm = normOf(request, intensities);
  const { axis } = request.studied.projections[0];
  const [energies, calibration] = [energyScale(axis), inShownUnit(axis.calibration)];
  const kevOf = (line: number, offset = 0): number => energies.kevAt(axis.first + at(places, line).channel + offset);
  const energyOf = (line: number): Measured | null => {
    const [index, { channel, fwhm }] = [problem.indexOf('place', line), at(places, line)];
    const error = errorScale * Math.sqrt(factors.varianceOf(values.map((_, other) => Number(other === index))));
    const ofCalibration =
      (calibration && energyErrorAt(calibration, axis.first + channel)) ??
      kevOf(line, CALIBRATION_CHANNELS) - kevOf(line);
    return error < fwhm / 4 ? [kevOf(line), Math.hypot(kevOf(line, error) - kevOf(line), ofCalibration)] : null;
  };
  const transitions = intensities.relativeTo(norm.transition, norm.value).map((fitted, index): FittedTransition => {
    const line = lines.findIndex(({ transition }) => transition === index);
    if (line < 0) return { ...fitted, energy: null, yieldRatio: null };
    const correction = at(values, at(corrections, line));
    const isOff = Math.abs(correction) > TO_NAME * at(problem.efficiencyErrors, line);
    const isUnseen = fitted.source === 'fitted' && fitted.significance < SEEN;
    return { ...fitted, energy: isUnseen ? null : energyOf(line), yieldRatio: isOff ? Math.exp(correction) : null };
  });
  const misfits = judged.misfits.map(({ lines: both, ...misfit }): PeakMisfit => {
    const ordered = both.toSorted((a, b) => kevOf(a) - kevOf(b));
    return {
      kind: misfitKind(misfit.observed, misfit.predicted),
      energies_kev: ordered.map((line) => kevOf(line)),
      transitions: ordered.map((line) => lines[line]?.transition ?? null),
      ...misfit,
    };
  });
  return { transitions, norm, chi2, dof, errorScale, hasSettled, misfits };
}
