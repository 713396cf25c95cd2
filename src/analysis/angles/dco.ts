// DCO ratios from two gates on a matrix of one set of angles against another. docs/angles.md gives the formula.
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { type Measured, quotient } from '../../common/measured.js';
import { efficiencyRatio, isFarOutside } from '../../spectra/efficiency.js';
import type { Efficiency, Spectrum } from '../../spectra/items.js';
import type { DcoLine } from '../results/angles.js';
import { type LineArea, LineSpectrum, remarksOn } from './line-areas.js';
import { sourceShares } from './source-shares.js';

/** What lies along one axis, with the gate on the other. */
export interface DcoGate {
  net: Spectrum;
  /** The background that was taken off. */
  subtracted: Spectrum | null;
  /** The part of the gating line that the gate holds. */
  fraction: number;
}

export interface DcoRequest {
  /** Along x, and along y. */
  gates: readonly DcoGate[];
  gateKev: number;
  /** Without them, all the strong lines. */
  linesKev: readonly number[] | undefined;
  /** A source seen by the detectors of x and of y, in place of the efficiencies that the axes carry. */
  source: readonly Spectrum[] | undefined;
}

/** In standard deviations: what makes a line strong, and what an area needs before a ratio means anything. */
const [STRONG, MEASURED] = [8, 3];
/**
 * The background takes it that the continuum under the gate is in coincidence with the average event. It is not quite,
 * so this part of each line that it takes off is in doubt.
 */
const SUBTRACTION_DOUBT = 1;
/** As parts of what was taken off a line: with less left it has no ratio, or else a remark. */
const LEFT_OVER = { refused: 0.3, remarked: 1.5 };

/** The efficiency for the line over that for the gate, or null if the curve does not reach one of them. */
function gainOver(curve: Efficiency, spectrum: LineSpectrum, kev: number, gateKev: number): Measured | null {
  const places = [kev, gateKev].map((each) => (curve.against === 'energy' ? each : spectrum.channelOf(each)));
  return places.some((place) => isFarOutside(curve, place))
    ? null
    : efficiencyRatio(curve, at(places, 0), at(places, 1));
}

class DcoMeasurement {
  readonly #request: DcoRequest;
  readonly #spectra: LineSpectrum[];
  readonly #curves: Efficiency[];

  constructor(request: DcoRequest) {
    const { gates, source, gateKev } = request;
    const nets = gates.map(({ net }) => net);
    this.#request = request;
    this.#spectra = LineSpectrum.ofAll(nets, true);
    this.#curves = source ? sourceShares(source) : nets.flatMap(({ axes }) => at(axes, 0).efficiency ?? []);
    if (!this.#efficiencyFactor(gateKev))
      throw new UserError(`The gate at ${gateKev.toFixed(1)} keV is far outside the points of the efficiency curve`);
  }

  lines(): DcoLine[] {
    const { linesKev } = this.#request;
    // A named line that is too weak to be found is added first, so that its neighbours' fits have it too.
    for (const kev of linesKev ?? []) for (const spectrum of this.#spectra) spectrum.lineAt(kev);
    if (linesKev) return linesKev.map((kev) => this.#measured(kev));
    return at(this.#spectra, 0)
      .lines.filter(({ significance, kev }) => significance >= STRONG && this.#spectra.every((each) => each.holds(kev)))
      .map(({ kev }) => this.#measured(kev))
      .filter(({ error }) => error !== NOT_IN_COINCIDENCE);
  }

  /** What the ratio of the areas must be multiplied by. The scale of each curve cancels. */
  #efficiencyFactor(kev: number): Measured | null {
    const [x, y] = this.#curves.map((curve, axis) =>
      gainOver(curve, at(this.#spectra, axis), kev, this.#request.gateKev),
    );
    if (x === undefined || y === undefined) return [1, 0];
    return x && y && quotient(y, x);
  }

  /** The area of a line in the background that was taken off along an axis. */
  #subtractedAt(kev: number, axis: number): number {
    const [{ subtracted }, { lines }] = [at(this.#request.gates, axis), at(this.#spectra, axis)];
    const spectrum = subtracted && new LineSpectrum(subtracted, lines);
    const found = spectrum?.areaOf(spectrum.lineAt(kev));
    return typeof found === 'object' ? Math.max(0, found.area[0]) : 0;
  }

  #measured(typedKev: number): DcoLine {
    const line = at(this.#spectra, 0).lineAt(typedKev);
    const row: DcoLine = {
      energy_kev: line.kev,
      area_x: null,
      area_y: null,
      efficiency_factor: null,
      ratio: null,
      remarks: [],
      error: null,
    };
    if (!this.#spectra.every((spectrum) => spectrum.holds(line.kev)))
      return { ...row, error: 'It is outside the matrix' };
    const areas: LineArea[] = [];
    for (const spectrum of this.#spectra) {
      const found = spectrum.areaOf(spectrum.lineAt(line.kev));
      if (typeof found === 'string') return { ...row, error: found };
      areas.push(found);
    }
    const [x, y] = [at(areas, 0).area, at(areas, 1).area];
    const [offX, offY] = [this.#subtractedAt(line.kev, 0), this.#subtractedAt(line.kev, 1)];
    const factor = this.#efficiencyFactor(line.kev);
    const measured = { ...row, area_x: x, area_y: y, efficiency_factor: factor, remarks: remarksOn(line, areas) };
    if ([x, y].some(([area, error]) => area < MEASURED * error)) return { ...measured, error: TOO_WEAK };
    const left = (x[0] + y[0]) / (offX + offY);
    if (left < LEFT_OVER.refused) return { ...measured, error: NOT_IN_COINCIDENCE };
    if (left < LEFT_OVER.remarked) measured.remarks.push('may be background');
    if (!factor) return { ...measured, error: 'It is far outside the points of the efficiency curve' };
    const [alongX, alongY] = [at(this.#request.gates, 0), at(this.#request.gates, 1)];
    const ratio = ((x[0] / alongX.fraction) * factor[0]) / (y[0] / alongY.fraction);
    // Both gates take too much or too little together, so only the difference of their parts moves the ratio.
    const doubt = SUBTRACTION_DOUBT * (offX / x[0] - offY / y[0]);
    return { ...measured, ratio: [ratio, ratio * Math.hypot(x[1] / x[0], y[1] / y[0], factor[1] / factor[0], doubt)] };
  }
}

const TOO_WEAK = 'It is too weak in this gate to give a ratio';
const NOT_IN_COINCIDENCE =
  'It may not be in coincidence: so small a peak can be left over from subtracting the background';

export const dcoRatios = (request: DcoRequest): DcoLine[] => new DcoMeasurement(request).lines();
