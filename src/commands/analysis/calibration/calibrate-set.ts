// Unaided calibration of all the detectors of an array.
import type { Sources } from '../../../analysis/calibration/source-lines.js';
import type { SourceFit } from '../../../analysis/calibration/unaided.js';
import { factsOf } from '../../../analysis/results/calibration-facts.js';
import type { DetectorRow } from '../../../analysis/results/calibration.js';
import { at } from '../../../common/collections.js';
import { describeError, UserError } from '../../../common/errors.js';
import { snapshotOf } from '../../../spectra/database/live.js';
import { namesLive, spell } from '../../../spectra/database/names.js';
import { matchAll } from '../../../spectra/database/sets.js';
import { withoutFormat } from '../../../spectra/extensions.js';
import type { Spectrum } from '../../../spectra/items.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { compute } from '../../../workspace/compute.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { eachOf } from '../../../workspace/database/saving.js';
import type { Context } from '../../core/context.js';
import { calibratedGains } from './calibrated-gains.js';
import { type Member, numbered } from './detector-numbers.js';
import { report } from './report.js';
import { type Change, store } from './storing.js';

export interface Unaided {
  sources: Sources;
  order: number | undefined;
}

const MAX_CHANNELS_IN_ALL = 2 ** 24;

export async function fitsFor(
  context: Context,
  spectra: Spectrum[],
  { sources, order }: Unaided,
): Promise<(SourceFit | string)[]> {
  const { calibrateEach: work } = await import('../../../analysis/calibration/jobs.js');
  const input: [Spectrum[], Sources, number | undefined] = [spectra, sources, order];
  return compute(context, { module: 'analysis/calibration/jobs', name: 'calibrateEach', work, input, long: true });
}

/** A pattern passes over foreign files, unless it matches nothing else. */
export async function namesMatching(context: Context, pattern: string): Promise<string[]> {
  const matches = await matchAll(databaseOf(context), [pattern], ['spectrum1d']);
  const natives = matches.filter(({ kind }) => kind !== 'foreign');
  return (natives.length > 0 ? natives : matches).map(({ name }) => name);
}

/** A file may hold several spectra. `names` are those of the pattern's matches that are wanted, if not all are. */
export async function membersOf(context: Context, pattern: string, names?: readonly string[]): Promise<Member[]> {
  const database = databaseOf(context);
  const members: Member[] = [];
  let channels = 0;
  await eachOf(context, names ?? (await namesMatching(context, pattern)), async (name) => {
    const selection = database.selectionIn(name);
    const named = (pick = selection.pick): Omit<Member, 'spectrum'> => ({
      name: spell({ ...selection, pick }),
      label: spell({ ...selection, file: withoutFormat(selection.file), pick }),
    });
    try {
      const { items, picks } = await database.open(name, ['spectrum1d']);
      items.forEach((item, index) => {
        const spectrum = (namesLive(name) ? snapshotOf(item) : item) as Spectrum;
        channels += spectrum.counts.length;
        members.push({ ...named(picks[index]), spectrum });
      });
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      members.push({ ...named(), spectrum: describeError(error) });
    }
    if (channels > MAX_CHANNELS_IN_ALL)
      throw new UserError(`${pattern} has over ${MAX_CHANNELS_IN_ALL} channels in all`);
  });
  return members;
}

export async function calibrateSet(
  context: Context,
  members: readonly Member[],
  unaided: Unaided,
  { out, gains: table }: { out: string | undefined; gains: string | undefined },
): Promise<Outcome> {
  const detectors = table === undefined ? [] : numbered(members);
  const readable = members.flatMap(({ spectrum }) => (typeof spectrum === 'string' ? [] : [spectrum]));
  const fits = await fitsFor(context, readable, unaided);
  const changes: Change[] = [];
  const spectra = members.map(({ name, label, spectrum }): DetectorRow => {
    if (typeof spectrum === 'string') return { name: label, error: spectrum, calibration: null };
    const fit = fits.shift() ?? '';
    if (typeof fit === 'string') return { name: label, error: fit, calibration: null };
    changes.push({ name, label, spectrum, axis: 0, edit: { calibration: fit.calibration } });
    return { name: label, error: null, ...factsOf(fit, at(spectrum.axes, 0)) };
  });
  const failures = spectra.flatMap(({ name, error }) => (error === null ? [] : [`${name}: ${error}`]));
  if (changes.length === 0) throw new UserError(`None could be calibrated. ${failures[0] ?? ''}`);
  const sources = unaided.sources.names;
  const calibrated = detectors.map((member, index) => {
    const row = at(spectra, index);
    return { ...member, facts: row.error === null ? row : null };
  });
  const gains = table === undefined ? undefined : calibratedGains(context, table, calibrated);
  return store(context, {
    ...{ changes, out, gains, several: true },
    finish: (stored) => report(context, 'calibratedSet', { sources, spectra, failed: failures.length, ...stored }),
  });
}
