// Carries out FITS.
import { counted, listed } from '../../../common/words.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { fromAnywhere } from '../../../workspace/boxes/loading.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { fitsOf } from '../../../workspace/fits/lists.js';
import { regionsIn } from '../../../workspace/fits/regions.js';
import { checkedList } from '../../../workspace/fits/stored.js';
import type { Effective } from '../../../workspace/log/repeating.js';
import type { Context } from '../../core/context.js';
import { eachSpectrum, upToDate } from './batch.js';
import type { Fitted } from './run.js';
import { settingsOf } from './settings.js';
import { FitTableBuilder, type IntensityRequest } from './table.js';

const MAX_NAMED = 8;

/** A box holds what it read, and its file may have moved on. */
function isBehindItsFile(context: Context, { dataset }: Fitted): boolean {
  const database = databaseOf(context);
  return dataset.lineage.some(({ source }) => {
    const now =
      source.type === 'stored' ? database.stamp(database.selectionIn(fromAnywhere(context, source.name)).file) : null;
    return now !== null && 'stamp' in source && now !== source.stamp;
  });
}

export async function runFits(
  context: Context,
  { names, ...intensities }: IntensityRequest & { names: readonly string[] },
): Promise<Outcome> {
  const table = await FitTableBuilder.start(context, intensities);
  const [seen, empty]: [string[], string[]] = [[], []];
  const unstored: Effective[] = [];
  const unread = await eachSpectrum(context, names, async (subject) => {
    const { name, spectrum, dataset } = subject;
    const list = checkedList(context, fitsOf(dataset));
    const { all } = list;
    const attempts = await upToDate(context, spectrum, all);
    table.add(name, spectrum, attempts, (record) => ({
      stored: list.isStored(record),
      refitted: !all.includes(record),
    }));
    seen.push(name);
    for (const record of all.filter((each) => !list.isStored(each)))
      unstored.push({
        command: 'FIT',
        dataset,
        ...regionsIn(record.options),
        options: settingsOf(record.options, record.fit),
      });
    if (all.length === 0) empty.push(name);
    const refitted = attempts
      .filter((each) => 'record' in each && !all.includes(each.record))
      .map(({ number }) => String(number));
    const which =
      refitted.length > MAX_NAMED
        ? counted(refitted.length, 'fit')
        : `fit${refitted.length > 1 ? 's' : ''} ${listed(refitted, 'and')}`;
    if (refitted.length > 0)
      table.warnings.push(
        `The counts of ${name} have changed, so ${which} had to be refitted for this table. REFIT ALL updates the list`,
      );
    if (isBehindItsFile(context, subject))
      table.warnings.push(
        `These are fits of ${name} as its box has it, but its file has changed: REFRESH reads it again`,
      );
  });
  table.leftOut.push(...unread);
  if (empty.length > 0)
    table.warnings.push(
      `There are no fits of ${empty.length > MAX_NAMED ? `${empty.length} of these spectra` : listed(empty, 'or')}: use FIT with keep=ON to store one`,
    );
  return table.finish(context, `FITS ${names.join(' ') || seen.join(' ')}`, unstored);
}
