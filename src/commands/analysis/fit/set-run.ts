// Carries out APPLYFITS, and FIT for a pattern of names. Both fit the same lines in one spectrum after another.
import { leftOutText } from '../../../analysis/results/fit-list.js';
import { heldOptions, type Hold, mapByEnergy } from '../../../analysis/kept-fits/transfer.js';
import type { FitOptions } from '../../../analysis/fitting/peak-options.js';
import { isPoor } from '../../../analysis/fitting/likelihood.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { some } from '../../../workspace/database/saving.js';
import { fitsOf } from '../../../workspace/fits/lists.js';
import { regionsFor } from '../../../workspace/fits/regions.js';
import { checkedList, storeFits, type Storing } from '../../../workspace/fits/stored.js';
import type { Context } from '../../core/context.js';
import { eachSpectrum, fitAll, leftOutOf, upToDate } from './batch.js';
import { type Fitted, optionsFor } from './run.js';
import type { TypedSettings } from './settings.js';
import { FitTableBuilder, type IntensityRequest } from './table.js';
import { widthCalibration } from './widths.js';

interface SetRequest extends IntensityRequest {
  names: readonly string[];
  keep?: 'ON' | 'OFF' | undefined;
}

interface SetPlan {
  title: string;
  wanted: (subject: Fitted) => { number: number; options: FitOptions }[];
  addRemarks?: (table: FitTableBuilder) => void;
  /** A spectrum whose own list is never replaced. */
  spared?: Fitted;
}

async function fitSet(
  context: Context,
  { names, keep, ...intensities }: SetRequest,
  { title, wanted, addRemarks, spared }: SetPlan,
): Promise<Outcome> {
  const table = await FitTableBuilder.start(context, intensities);
  const storings: Storing[] = [];
  const unfitted = await eachSpectrum(context, names, async (subject) => {
    const { name, spectrum, dataset } = subject;
    const attempts = await fitAll(context, spectrum, wanted(subject));
    const [list, only] = [fitsOf(dataset), attempts.flatMap((each) => ('record' in each ? each.record : []))];
    const stored = keep === 'ON' && list !== (spared && fitsOf(spared.dataset));
    table.add(name, spectrum, attempts, () => ({ stored }));
    if (stored && only.length > 0) storings.push({ list, label: name, only });
  });
  table.leftOut.push(...unfitted);
  if (table.fits.length === 0) throw new UserError(`Nothing could be fitted. ${leftOutText(at(table.leftOut, 0))}`);
  addRemarks?.(table);
  const outcome = table.finish(context, title);
  if (storings.length === 0) return outcome;
  const done = `Stored ${counted(storings.flatMap(({ only = [] }) => only).length, 'fit')} with ${some(storings.map(({ label }) => label))}`;
  await storeFits(context, storings, done);
  context.notices?.add(`${done}.`);
  return outcome;
}

export async function runFitOfSet(
  context: Context,
  { pattern, typed, keep }: { pattern: string; typed: TypedGate[]; keep: SetRequest['keep'] },
  settings: TypedSettings,
): Promise<Outcome> {
  if (typed.every(({ background }) => background))
    throw new UserError('Give the range of the peaks, such as 640-688 or 1170-1176keV');
  const widthsFor = await widthCalibration(context, settings.widths);
  const ranges = typed.map(({ from, to, unit = '', background }) => `${background ? 'bg:' : ''}${from}-${to}${unit}`);
  return fitSet(
    context,
    { names: [pattern], keep },
    {
      title: `FIT ${pattern} ${ranges.join(' ')}`,
      wanted: (subject) => [
        {
          number: 1,
          options: optionsFor(subject, regionsFor({ ...subject, box: undefined }, typed, 0), settings, widthsFor),
        },
      ],
    },
  );
}

export async function runApplyFits(
  context: Context,
  { source: sourceName, hold = 'BOTH', ...request }: SetRequest & { source: string; hold?: Hold | undefined },
): Promise<Outcome> {
  const source = await spectrumOf(context, sourceName);
  const { all } = checkedList(context, fitsOf(source.dataset));
  if (all.length === 0) throw new UserError(`${source.name} has no fits: use FIT with keep=ON to store one`);
  // A place and a width that were not measured are no model for another spectrum.
  const models = (await upToDate(context, source.spectrum, all)).map((each) => {
    const doubtful = 'record' in each ? each.record.fit.peaks.findIndex(({ trouble }) => trouble) : -1;
    return doubtful < 0
      ? each
      : {
          number: each.number,
          options: each.options,
          reason: `its peak ${doubtful + 1} is ill-determined, and so cannot be held`,
        };
  });
  const unusable = leftOutOf(source.name, models);
  if (unusable.length === all.length) throw new UserError(leftOutText(at(unusable, 0)));
  const own = at(source.spectrum.axes, 0);
  const byChannel: string[] = [];
  const wanted: SetPlan['wanted'] = ({ name, spectrum }) => {
    const axis = at(spectrum.axes, 0);
    const map = mapByEnergy(own, axis);
    if (!map && axis.length !== own.length)
      throw new UserError(`${source.name} and ${name} differ in size, so both need a calibration to share their fits`);
    if (!map && (own.calibration ?? axis.calibration)) byChannel.push(name);
    return models.flatMap((each) =>
      'record' in each
        ? { number: each.number, options: heldOptions(each.record, map ?? ((channel) => channel), hold) }
        : [],
    );
  };
  const addRemarks = (table: FitTableBuilder): void => {
    table.leftOut.push(...unusable);
    const unsuited = [...new Set(table.fits.filter(isPoor).map(({ name }) => name))];
    if (unsuited.length > 0 && hold !== 'NEITHER')
      table.warnings.push(
        `Some fits of ${some(unsuited)} are poor. If the lines have moved or widened there, try hold=NEITHER`,
      );
    if (byChannel.length > 0)
      table.warnings.push(
        `The fits went to ${some(byChannel)} by channel, as matching by energy needs a calibration on both spectra`,
      );
  };
  return fitSet(context, request, {
    title: `APPLYFITS ${sourceName} ${request.names.join(' ')} hold=${hold}`,
    wanted,
    addRemarks,
    spared: source,
  });
}
