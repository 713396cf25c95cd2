// A fit that is poor is held against a better one. Its errors then cover the difference, and it says what to try.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import { listed } from '../../common/words.js';
import { misfitOf } from './likelihood.js';
import { type FittedPeak, hasWings } from './peak-options.js';
import { STEP, TAILS } from './peak-parameters.js';
import type { Attempt } from './peak-problem.js';
import type { TermName } from './shape-terms.js';

/** The step and the tails that some peak has, or was free to have. */
export function termsIn({ layout }: Attempt): TermName[] {
  return [...TAILS, { name: 'step', place: STEP } as const]
    .filter(({ place }) =>
      layout.peaks.some(({ columns, offsets }) => at(columns, place) >= 0 || at(offsets, place) !== 0),
    )
    .map(({ name }) => name);
}

/** `better` has the same peaks first, except that Voigt lines may have done without some that a search had found. */
export function covering(peaks: readonly FittedPeak[], better: Attempt): FittedPeak[] {
  const scale = Math.sqrt(misfitOf(better.solution));
  return peaks.map((peak, index) => {
    const isNear = ({ position, fwhm }: FittedPeak): boolean => Math.abs(position[0] - peak.position[0]) < fwhm[0] / 2;
    const hasAll = better.peaks.length - better.plan.extras >= peaks.length;
    const other = hasAll ? at(better.peaks, index) : better.peaks.find(isNear);
    if (!other) return { ...peak, trouble: peak.trouble ?? 'it may be only the wing of a neighbour' };
    const covered = (name: 'area' | 'centroid'): Measured => {
      const [[value, error], [theirs, theirError]] = [peak[name], other[name]];
      return [value, error && Math.max(error, Math.abs(value - theirs) + scale * theirError)];
    };
    return other.trouble ? peak : { ...peak, area: covered('area'), centroid: covered('centroid') };
  });
}

/** What `better` has that the fit lacks, and the options that give it. */
export function adviceOn(fit: Attempt, better: Attempt | undefined): string {
  if (!better) return 'No other shape fits better: try a narrower region, or INTEGRATE';
  const [own, { plan, peaks }] = [termsIn(fit), better];
  const lacks = (...names: TermName[]): boolean => names.some((name) => plan.terms[name] && !own.includes(name));
  const [low, high] = [lacks('skew', 'longSkew'), lacks('highSkew', 'shelf')];
  const hasMore = plan.extras > fit.plan.extras;
  const [bends, widths] = [
    plan.background !== fit.plan.background,
    plan.options.fwhm === 'free' && fit.plan.options.fwhm !== 'free',
  ];
  const { shape = 'auto', backgroundRegions = [] } = fit.plan.options;
  const isVoigt = plan.options.shape === 'voigt';
  const isRounded = isVoigt && peaks.some(({ gaussFwhm: [width, error] = [0, 0] }) => width > 4 * error);
  const holdsWidth = fit.peaks.some(
    ({ gaussFwhm, lorentzFwhm }) => lorentzFwhm?.[1] === 0 || (shape === 'voigt' && gaussFwhm?.[1] === 0),
  );
  const findings = [
    isVoigt && !hasWings(shape) && 'the wings look Lorentzian',
    isVoigt && shape === 'lorentz' && isRounded && !holdsWidth && 'the top is rounder than that of a Lorentzian',
    isVoigt && hasWings(shape) && holdsWidth && 'a width that is held does not fit',
    !isVoigt && hasWings(shape) && 'the wings are not Lorentzian',
    high && `the high side has a ${own.includes('highSkew') ? 'longer ' : ''}tail`,
    low && `the low side has a ${own.includes('skew') ? 'longer ' : ''}tail`,
    lacks('step') && 'there is a step',
    hasMore && 'a peak is missing',
    widths && 'the widths differ',
    bends && 'the background has another shape',
  ].filter((each) => each !== false);
  const places = peaks.map(({ position }) => position[0]).sort((a, b) => a - b);
  const options = [
    isVoigt
      ? (!hasWings(shape) || (shape === 'lorentz' && isRounded)) && 'shape=voigt'
      : shape !== 'auto' && 'shape=auto',
    isVoigt && lacks('step') && 'step=shared',
    hasMore && `peaks=${places.map((place) => Number(place.toFixed(1))).join(',')}`,
    widths && 'fwhm=free',
    isVoigt && (holdsWidth || fit.peaks.some(({ fwhm }) => fwhm[1] === 0)) && 'with no width held',
    bends && (isVoigt || fit.plan.options.background) && `background=${plan.background}`,
    backgroundRegions.length > 0 && !isVoigt && 'one wide region with no bg:',
  ].filter((each) => each !== false && each !== undefined);
  const found = listed(findings, 'and') || 'another model fits better';
  return `${found.charAt(0).toUpperCase()}${found.slice(1)}: try ${options.join(' ') || 'a narrower region'}`;
}
