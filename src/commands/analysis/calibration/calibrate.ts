import { factsOf } from '../../../analysis/results/calibration-facts.js';
import type { CalibrationFacts } from '../../../analysis/results/calibration.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { risesOver } from '../../../spectra/calibration.js';
import { isPattern } from '../../../spectra/database/patterns.js';
import { asSpectrum, axisOf } from '../../../spectra/edits.js';
import { withoutFormat } from '../../../spectra/extensions.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import type { Calibration } from '../../../spectra/items.js';
import { channelsOf } from '../../../spectra/spectrum.js';
import { axis } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { type Args, option, optional, text, wholeNumber } from '../../../syntax/params.js';
import { spectrumOf, type Subject, subjectOf } from '../../../workspace/boxes/subject.js';
import { itemPattern } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { checkUnused } from '../../database/editing.js';
import { calibrateSet, fitsFor, membersOf, type Unaided } from './calibrate-set.js';
import { calibratedGains } from './calibrated-gains.js';
import { numbered } from './detector-numbers.js';
import { gains } from './gain-file.js';
import { pointsMarked } from './marked-points.js';
import { report } from './report.js';
import { lines, lineTable, nuclides, onASpectrum } from './searching.js';
import { changeOf, out, store } from './storing.js';
import { pointOptions, pointsGiven } from './typed-points.js';

const sources: typeof nuclides = {
  ...nuclides,
  complete: (typed, ...rest) => [
    `${typed.slice(0, typed.lastIndexOf(',') + 1)}natural`,
    ...(nuclides.complete?.(typed, ...rest) ?? []),
  ],
};

const PARAMS = {
  name: optional(itemPattern('names', SPECTRUM_KINDS)),
  source: option(sources),
  ...pointOptions('channel:keV,...'),
  order: option(wholeNumber('order', 1, 3)),
  out,
  gains,
  lines,
  axis: option(axis),
  unit: option(text('unit')),
};
type Given = Args<typeof PARAMS>;

function finished(
  context: Context,
  given: Given,
  subject: Subject,
  calibration: Calibration,
  facts: CalibrationFacts,
): Promise<Outcome> {
  const change = changeOf(context, given.name, subject, given.axis ?? 0, { calibration });
  const member = { name: subject.name, label: withoutFormat(subject.name), spectrum: change.spectrum };
  return store(context, {
    changes: [change],
    gains:
      given.gains === undefined
        ? undefined
        : calibratedGains(context, given.gains, [{ ...at(numbered([member]), 0), facts }]),
    out: given.out,
    several: false,
    finish: (stored) => report(context, 'calibrated', { name: subject.name, ...facts, ...stored }),
  });
}

async function fromSource(context: Context, given: Given, unaided: Unaided): Promise<Outcome> {
  const { name } = given;
  if (name !== undefined && !name.startsWith('#')) {
    const members = await membersOf(context, name);
    if (isPattern(name) || members.length > 1) return calibrateSet(context, members, unaided, given);
  }
  const subject = await spectrumOf(context, name);
  const fit = at(await fitsFor(context, [subject.spectrum], unaided), 0);
  if (typeof fit === 'string') throw new UserError(`${subject.name}: ${fit}`);
  return finished(context, given, subject, fit.calibration, factsOf(fit, axisOf(subject.spectrum, 0)));
}

export const calibrate = defineTableCommand({
  spelling: 'CALibrate',
  suits: onASpectrum,
  menus: ['SPECTRA'],
  summary: 'Find the energy calibration from a known source, or from points',
  views: ['calibrated', 'calibratedSet'],
  alsoShows: true,
  params: PARAMS,
  async run(given, context) {
    const { name, source, order, unit } = given;
    const typed = pointsGiven(given, 'channel', 'energy');
    if (source) {
      checkUnused({ axis: given.axis, unit }, 'points');
      const { sourcesCalled } = await import('../../../analysis/calibration/source-lines.js');
      return fromSource(context, given, { sources: sourcesCalled(source, lineTable(context, given.lines)), order });
    }
    checkUnused({ lines: given.lines }, 'source=');
    if (name !== undefined && isPattern(name))
      throw new UserError(
        'Points are for one spectrum: calibrate that one, then copy the result to the others with COPYCAL',
      );
    if (!typed) checkUnused({ axis: given.axis, unit }, 'points= or table=');
    const subject = await subjectOf(context, name, SPECTRUM_KINDS);
    const [spectrum, { box }] = [asSpectrum(subject.dataset.item), subject];
    const points = (typed ?? (box?.dimensions === 1 ? await pointsMarked(context, box, spectrum) : [])).toSorted(
      (a, b) => a.x[0] - b.x[0],
    );
    if (points.length === 0) throw new UserError('Give source=Eu-152 or points=, or mark peaks with CALPOINT');
    const along = axisOf(spectrum, given.axis ?? 0);
    const whole = channelsOf(along);
    const stray = points.find(({ x: [channel] }) => channel < whole.first - 0.5 || channel > whole.last + 0.5);
    if (stray)
      throw new UserError(`${subject.name} has no channel ${stray.x[0]}: a point is the channel and then the energy`);

    const { fitEnergies } = await import('../../../analysis/calibration/energy.js');
    const fit = fitEnergies(points, order, unit);
    // Another quantity, such as a time, may well fall.
    if (unit === undefined && !risesOver(fit.calibration, whole)) {
      throw new UserError(
        'That calibration would not rise over all the channels: check the points, or give a lower order=',
      );
    }
    return finished(context, given, subject, fit.calibration, factsOf({ ...fit, points }, along));
  },
});
