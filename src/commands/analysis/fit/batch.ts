// Many fits at once, of which some may fail.
import { fitEach } from '../../../analysis/fitting/fit-peaks.js';
import type { FitOptions, PeakFit } from '../../../analysis/fitting/peak-options.js';
import {
  type FitRecord,
  isCurrent,
  optionsToRefit,
  recordOf,
  whyNotRefitted,
} from '../../../analysis/kept-fits/record.js';
import type { LeftOut } from '../../../analysis/results/fit-list.js';
import { asPairs } from '../../../analysis/results/fit.js';
import { at } from '../../../common/collections.js';
import { causeOf, isExpected } from '../../../common/errors.js';
import { folderOf } from '../../../spectra/database/names.js';
import { matchAll } from '../../../spectra/database/sets.js';
import { nextOrder } from '../../../spectra/database/undo-steps.js';
import { asSpectrum } from '../../../spectra/edits.js';
import type { Spectrum } from '../../../spectra/items.js';
import { eachInTurn } from '../../../spectra/turns.js';
import { loadDatasets } from '../../../workspace/boxes/loading.js';
import { boxNamed, spectrumOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';
import type { Fitted } from './run.js';

/** A fit, or why there is none. `number` is its place in the list that it comes from. */
export type Attempted = { number: number; options: FitOptions } & ({ record: FitRecord } | { reason: string });

export const leftOutOf = (name: string, attempts: readonly Attempted[]): LeftOut[] =>
  attempts.flatMap((each) =>
    'reason' in each ? { name, number: each.number, regions: asPairs(each.options.regions), reason: each.reason } : [],
  );

export async function fitAll(
  context: Context,
  spectrum: Spectrum,
  wanted: readonly { number: number; options: FitOptions }[],
): Promise<Attempted[]> {
  if (wanted.length === 0) return [];
  const job = { module: 'analysis/fitting/fit-peaks', name: 'fitEach', work: fitEach, long: true };
  const input: [Spectrum, FitOptions[]] = [spectrum, wanted.map(({ options }) => options)];
  const fits = await compute<typeof input, (PeakFit | string)[]>(context, { ...job, input });
  return wanted.map(({ number, options }, index) => {
    const fit = at(fits, index);
    return {
      number,
      options,
      ...(typeof fit === 'string' ? { reason: fit } : { record: recordOf(spectrum, options, fit, nextOrder()) }),
    };
  });
}

/** A list as it stands with these data. A fit whose counts have changed is made again, if its channels still mean the same. */
export async function upToDate(
  context: Context,
  spectrum: Spectrum,
  records: readonly FitRecord[],
  refitsAll = false,
): Promise<Attempted[]> {
  const known = records.map((record, index): Attempted | undefined => {
    const [number, { options }] = [index + 1, record];
    if (isCurrent(record, spectrum)) return refitsAll ? undefined : { number, options, record };
    const reason = whyNotRefitted(record, spectrum);
    return reason === undefined ? undefined : { number, options, reason };
  });
  const wanted = records.flatMap((record, index) =>
    known[index] ? [] : { number: index + 1, options: optionsToRefit(record) },
  );
  return [...known.flatMap((each) => each ?? []), ...(await fitAll(context, spectrum, wanted))].sort(
    (a, b) => a.number - b.number,
  );
}

/**
 * Works on each spectrum that some names mean, in natural order, with only one file in memory at a time. One that cannot
 * be read or worked on is left out, unless it is the only one.
 */
export async function eachSpectrum(
  context: Context,
  names: readonly string[],
  work: (subject: Fitted) => Promise<void>,
): Promise<LeftOut[]> {
  const inBoxes: (string | undefined)[] =
    names.length === 0 ? [undefined] : names.filter((name) => boxNamed(name, context));
  for (const name of inBoxes) await work(await spectrumOf(context, name));
  const patterns = names.filter((name) => !inBoxes.includes(name));
  const entries = await matchAll(databaseOf(context), patterns, ['spectrum1d']);
  const leftOut: LeftOut[] = [];
  const orLeaveOut = async (name: string, isAlone: boolean, attempt: () => Promise<void>): Promise<void> => {
    try {
      await attempt();
    } catch (error) {
      if (isAlone || context.signal.aborted || !isExpected(error)) throw error;
      leftOut.push({ name, number: null, regions: [], reason: causeOf(error) });
    }
  };
  const isOneFile = entries.length + inBoxes.length === 1;
  for await (const entry of eachInTurn(entries, context)) {
    await orLeaveOut(entry.name, isOneFile, async () => {
      const datasets = await loadDatasets(context, entry.name, ['spectrum1d']);
      for (const dataset of datasets) {
        // The spectra of several runs differ only in their directories.
        const folder = dataset.source.type === 'live' ? '' : folderOf(databaseOf(context).selectionIn(entry.name).file);
        const subject = { name: folder + dataset.name, dataset, box: undefined, spectrum: asSpectrum(dataset.item) };
        await orLeaveOut(subject.name, isOneFile && datasets.length === 1, () => work(subject));
      }
    });
  }
  return leftOut;
}
