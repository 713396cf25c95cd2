// Carries out INTEGRATE.
import type { Background } from '../../../analysis/fitting/background.js';
import { type Integral, integrate } from '../../../analysis/fitting/integrate.js';
import { integralLines, integralTitle } from '../../../analysis/results/fit-text.js';
import {
  asPairs,
  calibratedFields,
  efficiencyWarnings,
  errorSourceOf,
  errorWarnings,
  type IntegralFields,
  poorFit,
} from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import type { Axis, ChannelRange } from '../../../spectra/items.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { byRegion } from '../../../workspace/fits/curves.js';
import { present, regionsToDraw } from '../../../workspace/fits/display.js';
import { regionsFor } from '../../../workspace/fits/regions.js';
import { toJournal } from '../../../workspace/log/journal.js';
import type { Context } from '../../core/context.js';

function fieldsOf(axis: Axis, { first, last }: ChannelRange, integral: Integral): IntegralFields {
  const { gross, background, area, centroid, fwhm } = integral;
  const known = calibratedFields(axis, { area, centroid: centroid ?? [(first + last) / 2, 0], fwhm: fwhm ?? [0, 0] });
  const { calibrated, ...others } = known;
  const inUnits = { ...others, energy: centroid && known.energy, fwhm_kev: fwhm && known.fwhm_kev };
  const own = centroid && calibrated && { calibrated: { ...calibrated, fwhm: fwhm && calibrated.fwhm } };
  return { region: [first, last], gross, background, area, centroid, fwhm, ...inUnits, ...own };
}

export async function runIntegrate(
  context: Context,
  { name: given, typed, isOneOfMany }: { name?: string; typed: TypedGate[]; isOneOfMany?: boolean },
  background: Background | undefined,
): Promise<Outcome> {
  const subject = await spectrumOf(context, given);
  const { name, spectrum } = subject;
  const box = (given?.startsWith('#') ?? true) ? subject.box : undefined;
  const { regions, backgroundRegions } = regionsFor({ name, spectrum, box }, typed, Infinity);
  const sums = regions.map((region) => integrate(spectrum, { region, background, backgroundRegions }));
  const integrals = sums.map((sum, index) => fieldsOf(at(spectrum.axes, 0), at(regions, index), sum));
  const beside = [...new Set(sums.flatMap((sum) => sum.backgroundRegions))];
  const misfit = Math.max(...sums.map((sum) => sum.misfit));
  const warnings = [
    ...(misfit > 1 ? [poorFit('background', misfit)] : []),
    ...errorWarnings(spectrum),
    ...efficiencyWarnings(at(spectrum.axes, 0), integrals),
  ];
  const result = {
    name,
    ...at(integrals, 0),
    background_regions: asPairs(beside),
    integrals,
    errors: errorSourceOf(spectrum),
    warnings,
  };
  const used = { command: 'INTEGRATE', dataset: subject.dataset, regions, backgroundRegions };
  toJournal(context, integralTitle(result), [...integralLines(result), ...warnings], used);
  if (isOneOfMany) return { view: 'integral', result };
  const display = {
    ...NO_FIT,
    curves: byRegion(
      regions,
      sums.flatMap(({ continuum }) => continuum),
    ).map((each) => ({ ...each, role: 'background' as const })),
    regions: regionsToDraw({ regions, backgroundRegions: beside }, subject.box),
    lines: integralLines(result, true),
  };
  return present(context, subject, {
    report: { view: 'integral', result },
    label: 'INTEGRATE',
    display,
    remark: warnings.join('. '),
  });
}
