import type { AngledSpectrum, DopplerFit } from '../../../analysis/alignment/doppler.js';
import type { AngleRow } from '../../../analysis/results/alignment.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import { readDetectorTable, valueFor } from '../../../sort/detectors.js';
import { termsAfter } from '../../../sort/gain-rows.js';
import { DOPPLER_CORRECTED_COMMENT } from '../../../sort/provenance.js';
import { inKev, polynomial } from '../../../spectra/calibration.js';
import { axisOf } from '../../../spectra/edits.js';
import { listOf, numberIn, single } from '../../../syntax/numbers.js';
import { option, rest } from '../../../syntax/params.js';
import { energyIn, rangeOf } from '../../../syntax/quantities.js';
import { compute } from '../../../workspace/compute.js';
import { itemPattern } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';
import { fileName, type NamedFile } from '../../core/file-values.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { membersOf } from './calibrate-set.js';
import { type Member, numbered, rawChannelsIn, someSpectra } from './detector-numbers.js';
import { runsOf } from './reference-run.js';
import { report } from './report.js';

interface Placed extends Member {
  detector: number | null;
  theta: number;
  /** The table's calibration, in raw channels. */
  terms?: number[] | undefined;
}

export function angleIn(typed: string): number {
  const degrees = numberIn(typed);
  if (degrees >= 0 && degrees <= 180) return degrees;
  throw new UserError(`${typed} is not an angle from 0 to 180 degrees`);
}

function betasIn(typed: string): [number, number] {
  const range = rangeOf(typed);
  if (range && !range.unit && range.from >= 0 && range.from < range.to && range.to < 1) return [range.from, range.to];
  throw new UserError(`"${typed}" is not a range of beta such as 0.02-0.05`);
}

function placed(
  context: Context,
  members: Member[],
  file: NamedFile | undefined,
  angles: number[] | undefined,
): Placed[] {
  if (angles && !file) {
    if (angles.length !== members.length)
      throw new UserError(
        `There ${members.length === 1 ? 'is' : 'are'} ${counted(members.length, 'spectrum', 'spectra')}, so give as many angles, not ${angles.length}`,
      );
    return members.map((member, index) => ({ ...member, detector: null, theta: at(angles, index) }));
  }
  if (!file || angles)
    throw new UserError(
      'Give either table= with the columns detector, theta and phi, or angles= with one for each spectrum',
    );
  const table = readDetectorTable(file.path, file.name);
  return numbered(members).map((member) => {
    const [{ label, detector }, runs] = [member, runsOf(context, member)];
    const direction = valueFor(table, 'direction', detector, runs);
    if (!direction)
      throw new UserError(`${file.name} has no angle for detector ${detector}, which ${label} comes from`);
    const isCalibrated = typeof member.spectrum === 'string' || axisOf(member.spectrum, 0).calibration;
    return {
      ...member,
      theta: direction.theta,
      terms: isCalibrated ? undefined : valueFor(table, 'terms', detector, runs),
    };
  });
}

/** A spectrum with no calibration of its own takes the table's. */
function angled({ label, spectrum, theta, terms }: Placed): AngledSpectrum {
  if (typeof spectrum === 'string') throw new UserError(`${label}: ${spectrum}`);
  if (spectrum.comments.includes(DOPPLER_CORRECTED_COMMENT))
    throw new UserError(`${label} is Doppler-corrected already: sort it again without beta`);
  const size = terms ? rawChannelsIn(spectrum) : 1;
  const calibration = terms
    ? polynomial(termsAfter(terms, 1 / size, (1 - size) / (2 * size)))
    : inKev(axisOf(spectrum, 0).calibration);
  if (!calibration) throw new UserError(`${label} has no energy calibration: CALIBRATE it, or leave it out`);
  return { spectrum, calibration, thetaDeg: theta };
}

function warningsOf(
  spectra: readonly AngleRow[],
  { angles, restKev: [restKev, error] }: DopplerFit,
  kev: number,
): string[] {
  const of = (wanted: AngleRow['status'], say: (names: string) => string): string[] => {
    const names = spectra.filter(({ status }) => status === wanted).map(({ name }) => name);
    return names.length > 0 ? [say(someSpectra(names))] : [];
  };
  const off = Math.abs(restKev - kev);
  return [
    ...(angles < 3 ? ['With only two angles nothing checks the fit, and a line beside this one could bias it'] : []),
    ...(off > Math.max(1, 3 * error)
      ? [
          `The energy at rest is ${off.toFixed(1)} keV from the one given: check the line, the calibrations and the angles`,
        ]
      : []),
    ...of(
      'outlier',
      (names) => `The fit leaves out ${names}, where the line is out of place: check the angle and the gain`,
    ),
    ...of(
      'blended',
      (names) => `The fit leaves out ${names}, where the line overlaps another that does not move with angle`,
    ),
    ...of('not found', (names) => `The line was not found in ${names}`),
  ];
}

export const beta = defineTableCommand({
  spelling: 'BETA',
  menus: ['SPECTRA'],
  suits: () => false,
  summary: "Find the speed of the recoils from a line's shift with angle",
  alsoShows: true,
  params: {
    names: rest(itemPattern('names', ['spectrum1d'])),
    line: option(single('keV', energyIn)),
    table: option(fileName('file')),
    angles: option(listOf('degrees,...', angleIn)),
    beta: option(single('LOW-HIGH', betasIn)),
  },
  async run({ names, line: kev, table, angles, beta: range }, context) {
    if (!kev) throw new UserError("Give the line's energy at rest, as in line=847keV");
    const members: Member[] = [];
    for (const name of names) members.push(...(await membersOf(context, name)));
    const all = placed(context, members, table, angles);
    const input: [AngledSpectrum[], number, typeof range] = [all.map(angled), kev, range];
    const { fitDoppler: work } = await import('../../../analysis/alignment/doppler.js');
    const fit = await compute(context, {
      module: 'analysis/alignment/doppler',
      name: 'fitDoppler',
      work,
      input,
      long: true,
    });
    const spectra = all.map(({ label: name, detector, theta }, index): AngleRow => {
      const { expectedKev, ...line } = at(fit.lines, index);
      return { name, detector, theta, ...line, expected_kev: expectedKev };
    });
    const { chi2, dof, restKev: energy } = fit;
    return report(context, 'beta', {
      line_kev: kev,
      beta: fit.beta,
      energy,
      chi2,
      dof,
      spectra,
      warnings: warningsOf(spectra, fit, kev),
    });
  },
});
