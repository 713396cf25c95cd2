// The Voigt profile, which is a Lorentzian folded with a Gaussian. Both widths are FWHM, and either may be zero.
import { scaledErfc } from './error-function.js';
import { FWHM_PER_SIGMA } from './peak-shape.js';
import { gaussLegendre } from './quadrature.js';

/** A quantity, and its derivatives by the two widths. */
export interface ByWidths {
  value: number;
  byGauss: number;
  byLorentz: number;
}

/** In sigmas. From here on, so many terms of the asymptotic series leave an error of about 1e-12. */
const [SERIES_FROM, SERIES_TERMS] = [8, 16];
/** In 1 / sigma: where the Gaussian's Fourier transform has fallen to 1e-12. */
const TOP_FREQUENCY = 7.5;
const FREQUENCIES = gaussLegendre(48);

/** Of unit area, and centred on zero. `moveTo` sets the fields. */
export class Voigt {
  /** The part of the area that lies below x, less a half, and its derivatives by x and by the widths. */
  below = 0;
  density = 0;
  byGauss = 0;
  byLorentz = 0;
  readonly #sigma: number;
  readonly #gamma: number;
  #transform: number[] | undefined;

  constructor(gaussFwhm: number, lorentzFwhm: number) {
    [this.#sigma, this.#gamma] = [gaussFwhm / FWHM_PER_SIGMA, lorentzFwhm / 2];
  }

  moveTo(x: number): this {
    if (x * x + this.#gamma ** 2 >= (SERIES_FROM * this.#sigma) ** 2) this.#bySeries(x);
    else this.#byFourierIntegral(x);
    return this;
  }

  /** The profile is the real part of the sum over k of (2k - 1)!! sigma^2k u^(2k + 1) i / pi, where u = 1 / (x + i gamma). */
  #bySeries(x: number): void {
    const norm = x * x + this.#gamma ** 2;
    const [uReal, uImag] = [x / norm, -this.#gamma / norm];
    const [squareReal, squareImag] = [uReal * uReal - uImag * uImag, 2 * uReal * uImag];
    let [below, sumReal, sumImag, bySigma] = [Math.atan2(x, this.#gamma), 1, 0, 0];
    for (let k = 1, real = 1, imag = 0; k <= SERIES_TERMS && Math.abs(real) + Math.abs(imag) > 1e-14; k++) {
      const factor = (2 * k - 1) * this.#sigma;
      const nextReal = factor * (real * squareReal - imag * squareImag);
      const nextImag = factor * (real * squareImag + imag * squareReal);
      bySigma += nextImag;
      real = nextReal * this.#sigma;
      imag = nextImag * this.#sigma;
      below += imag / (2 * k);
      sumReal += real;
      sumImag += imag;
    }
    this.#set(below, -(sumReal * uImag + sumImag * uReal), bySigma, sumImag * uImag - sumReal * uReal);
  }

  /** The profile's Fourier transform is exp(-gamma t - sigma^2 t^2 / 2). */
  #byFourierIntegral(x: number): void {
    const [{ places, weights }, sigma] = [FREQUENCIES, this.#sigma];
    const top = TOP_FREQUENCY / sigma;
    this.#transform ??= places.map(
      (place, node) =>
        top * (weights[node] ?? 0) * Math.exp(-this.#gamma * top * place - (TOP_FREQUENCY * place) ** 2 / 2),
    );
    let [below, density, bySigma, byGamma] = [0, 0, 0, 0];
    for (let node = 0; node < places.length; node++) {
      const frequency = top * (places[node] ?? 0);
      const amplitude = this.#transform[node] ?? 0;
      const sine = amplitude * Math.sin(x * frequency);
      below += sine / frequency;
      density += amplitude * Math.cos(x * frequency);
      bySigma -= sigma * frequency * sine;
      byGamma -= sine;
    }
    this.#set(below, density, bySigma, byGamma);
  }

  /** Each is given times pi. */
  #set(below: number, density: number, bySigma: number, byGamma: number): void {
    this.below = below / Math.PI;
    this.density = density / Math.PI;
    this.byGauss = bySigma / (Math.PI * FWHM_PER_SIGMA);
    this.byLorentz = byGamma / (2 * Math.PI);
  }
}

/** The area of a profile whose height is 1. */
export function voigtArea(gaussFwhm: number, lorentzFwhm: number): ByWidths {
  if (gaussFwhm === 0) return { value: (Math.PI / 2) * lorentzFwhm, byGauss: 0, byLorentz: Math.PI / 2 };
  const scale = (Math.SQRT2 * gaussFwhm) / FWHM_PER_SIGMA;
  const y = lorentzFwhm / (2 * scale);
  const value = (Math.sqrt(Math.PI) * scale) / scaledErfc(y);
  const byLorentz = (value * (value / (Math.PI * scale) - y)) / scale;
  // The area grows in proportion when both widths do, which gives one derivative from the other.
  return { value, byGauss: (value - lorentzFwhm * byLorentz) / gaussFwhm, byLorentz };
}

/** Olivero and Longbothum's formula, which is right to 0.03%. */
export const roughVoigtFwhm = (gaussFwhm: number, lorentzFwhm: number): number =>
  0.5346 * lorentzFwhm + Math.sqrt(0.2166 * lorentzFwhm ** 2 + gaussFwhm ** 2);

function exactFwhm(gaussFwhm: number, lorentzFwhm: number): number {
  const profile = new Voigt(gaussFwhm, lorentzFwhm);
  const half = profile.moveTo(0).density / 2;
  const excessAt = (fwhm: number): number => profile.moveTo(fwhm / 2).density - half;
  let fwhm = roughVoigtFwhm(gaussFwhm, lorentzFwhm);
  const slope = (excessAt(1.001 * fwhm) - excessAt(0.999 * fwhm)) / (0.002 * fwhm);
  for (let step = 0; step < 4; step++) fwhm -= excessAt(fwhm) / slope;
  return fwhm;
}

/** The FWHM of the whole profile. */
export function voigtFwhm(gaussFwhm: number, lorentzFwhm: number): ByWidths {
  if (gaussFwhm === 0) return { value: lorentzFwhm, byGauss: 0, byLorentz: 1 };
  const [value, step] = [exactFwhm(gaussFwhm, lorentzFwhm), 1e-3 * gaussFwhm];
  const byGauss = (exactFwhm(gaussFwhm + step, lorentzFwhm) - exactFwhm(gaussFwhm - step, lorentzFwhm)) / (2 * step);
  const nudge = 1e-5 * value;
  return { value, byGauss, byLorentz: (exactFwhm(gaussFwhm, lorentzFwhm + nudge) - value) / nudge };
}
