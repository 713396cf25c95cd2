// The angular distribution of one line, from its areas in a set of rings. docs/angles.md gives the formulas.
import { at, dotProduct, sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { type Measured, quotient } from '../../common/measured.js';
import type { Distribution } from '../results/angles.js';
import { fitLegendre, legendre2, legendre4, type RingYield } from './legendre.js';
import { type FoundLine, type LineArea, LineSpectrum, remarksOn } from './line-areas.js';
import {
  type Normalisation,
  type Ring,
  type RingEfficiency,
  ringEfficiencies,
  USUAL_SLOPE,
} from './ring-efficiency.js';

export interface DistributionRequest {
  rings: readonly Ring[];
  kev: number;
  normalisation: Normalisation;
  /** The emitter's speed along the beam, if it is known. */
  beta: number | undefined;
  /** The spectra have been Doppler-corrected, so the line stands at its own energy in all of them. */
  isCorrected: boolean;
  holdsA4: boolean;
}

/** Beyond this spread of its detectors' shifts, a ring that is not corrected has no single peak. */
const MAX_SPREAD_FWHM = 0.7;
/** As a part of the greatest yield. Hardly any real distribution falls below this. */
const MISSING = 0.15;

const cosineOf = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);
const shiftAt = (degrees: number, beta: number): number => Math.sqrt(1 - beta ** 2) / (1 - beta * cosineOf(degrees));
const meanOf = (values: readonly number[]): number => sumOf(values) / values.length;

/** The angle that has the ring's mean P2. It is below 90 degrees unless the whole ring is behind the target. */
function angleOf(thetas: readonly number[]): number {
  const forward = (Math.acos(Math.sqrt(meanOf(thetas.map((theta) => cosineOf(theta) ** 2)))) * 180) / Math.PI;
  return thetas.every((theta) => theta >= 90) ? 180 - forward : forward;
}

function lineIn({ name, thetas }: Ring, spectrum: LineSpectrum, request: DistributionRequest): FoundLine {
  const { kev, beta = 0, isCorrected } = request;
  const seen = thetas.map((theta) => (isCorrected ? kev : kev * shiftAt(theta, beta)));
  if (!spectrum.holds(meanOf(seen))) throw new UserError(`${kev} keV is outside ${name}`);
  if (Math.max(...seen) - Math.min(...seen) > MAX_SPREAD_FWHM * spectrum.fwhmKev(kev))
    throw new UserError(`The detectors of ${name} see the line at different energies: sort it again with beta`);
  return spectrum.lineAt(meanOf(seen));
}

/** Takes a ring to the emitter's frame: its solid angle, its efficiency at the shifted energy, and its angle there. */
function yieldOf(
  { thetas }: Ring,
  area: Measured,
  efficiency: RingEfficiency,
  hasSlope: boolean,
  request: DistributionRequest,
): RingYield {
  const { kev, beta = 0, isCorrected, normalisation } = request;
  // An isotropic line that is sharp in corrected spectra moves as well, and has been thrown forward just as much.
  const movesAlike = normalisation.by === 'isotropic' && isCorrected;
  const shifts = thetas.map((theta) => (movesAlike ? 1 : shiftAt(theta, beta)));
  const weights = shifts.map(
    (shift) => shift ** (2 + (hasSlope ? 0 : USUAL_SLOPE.value)) * efficiency.changeAt(kev * shift),
  );
  const weighted = (values: number[]): number => dotProduct(values, weights) / sumOf(weights);
  const cosines = thetas.map((theta) => (cosineOf(theta) - beta) / (1 - beta * cosineOf(theta)));
  const value = quotient(quotient(area, efficiency.value), [meanOf(weights), 0]);
  const shared = hasSlope ? 0 : value[0] * USUAL_SLOPE.error * weighted(shifts.map(Math.log));
  return { p2: weighted(cosines.map(legendre2)), p4: weighted(cosines.map(legendre4)), value, shared };
}

function missingLine({ rings, kev, beta, isCorrected }: DistributionRequest, yields: readonly RingYield[]): string[] {
  const greatest = Math.max(...yields.map(({ value: [value, error] }) => value - 3 * error));
  const ring = rings.find((_, index) => greatest <= 0 || at(yields, index).value[0] < MISSING * greatest);
  if (!ring) return [];
  const fact = `${ring.name} has hardly any of the line at ${kev} keV`;
  if (isCorrected || beta !== undefined) return [`${fact}: check that the line is not shifted in it`];
  throw new UserError(`${fact}: give beta= if the line moves with the angle, or beta=0 if it does not`);
}

export function angularDistribution(request: DistributionRequest): Distribution {
  const { rings, kev, normalisation, isCorrected, holdsA4 } = request;
  const spectra = LineSpectrum.ofAll(
    rings.map(({ spectrum }) => spectrum),
    isCorrected,
  );
  const lines = rings.map((ring, index) => lineIn(ring, at(spectra, index), request));
  const { efficiencies, hasSlope } = ringEfficiencies(rings, spectra, kev, normalisation);
  const areas = rings.map(({ name }, index): LineArea => {
    const found = at(spectra, index).areaOf(at(lines, index));
    if (typeof found === 'string') throw new UserError(`${name}: ${found}`);
    return found;
  });
  const yields = rings.map((ring, index) =>
    yieldOf(ring, at(areas, index).area, at(efficiencies, index), hasSlope, request),
  );
  const missing = missingLine(request, yields);
  const { a0, a2, a4, covariance, a4Held, chi2, dof, isPoor, fitted } = fitLegendre(yields, holdsA4);
  const isOneLineEnough = normalisation.by !== 'isotropic' || hasSlope;
  return {
    ...{ line_kev: kev, a0, a2, a4, covariance, a4_held: a4Held !== null, chi2, dof },
    spectra: rings.map(({ name, thetas }, index) => {
      const { p2, p4, value } = at(yields, index);
      return {
        ...{
          name,
          theta: angleOf(thetas),
          p2,
          p4,
          area: at(areas, index).area,
          efficiency: at(efficiencies, index).value,
        },
        w: quotient(value, [a0[0], 0]),
        fitted: at(fitted, index) / a0[0],
        remarks: remarksOn(at(lines, index), [at(areas, index)]),
      };
    }),
    warnings: [
      ...missing,
      ...(a4Held === 'angles'
        ? ['These angles cannot give a4, so it is held at 0. If the true a4 is not 0, then a2 is wrong']
        : []),
      ...(dof === 0 ? ['No ring is left over to check the fit, as there are only as many rings as parameters'] : []),
      ...(isPoor ? ['The fit is poor, so its errors are enlarged: check the efficiencies, the angles and beta'] : []),
      ...(isOneLineEnough
        ? []
        : [
            `The errors do not allow for rings whose efficiencies change differently between ${normalisation.kev} and ${kev} keV`,
          ]),
    ],
  };
}
