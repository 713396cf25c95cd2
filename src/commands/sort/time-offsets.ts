import { describeError, UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { readTextFile } from '../../common/text-file.js';
import type { OffsetsJob } from '../../sort/offsets/find-offsets.js';
import type { ChannelName, OffsetsReport } from '../../sort/offsets/report.js';
import { offsetsText } from '../../sort/offsets/table-text.js';
import { readOffsets } from '../../sort/offsets-table.js';
import { TEXT_EXTENSIONS } from '../../spectra/extensions.js';
import type { Outcome } from '../../syntax/outcome.js';
import { keyword, option, rest, type Value } from '../../syntax/params.js';
import { isCsvName } from '../../workspace/database/csv-names.js';
import { newFileName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems } from '../../workspace/database/saving.js';
import type { Context } from '../core/context.js';
import { fileName, filesMatching } from '../core/file-values.js';
import { atTheEnd, defineTableCommand } from '../csv/table-command.js';
import { programName, programOf } from './program.js';

const UNITS_PS: Partial<Record<string, number>> = { ps: 1, ns: 1e3, us: 1e6, µs: 1e6, μs: 1e6, ms: 1e9, s: 1e12 };
const RANGE_PS = { least: 1e3, most: 1e15 };

const range: Value<number> = {
  label: 'time',
  parse(typed) {
    const [, figure, unit = ''] = /^(\d+\.?\d*|\.\d+)(\D+)$/.exec(typed.toLowerCase()) ?? [];
    const ps = Number(figure) * (UNITS_PS[unit] ?? NaN);
    if (ps >= RANGE_PS.least && ps <= RANGE_PS.most) return ps;
    throw new UserError(`Give a range from 1ns to 1000s with its unit, such as 500ns or 100us, not "${typed}"`);
  },
};

const channel: Value<ChannelName> = {
  label: 'channel',
  parse(typed) {
    const [, group, item] = /^(\d+)(?::(\d+))?$/.exec(typed) ?? [];
    if (group === undefined)
      throw new UserError(`Give a channel as board:channel, such as 0:3, or as a TDR ident, not "${typed}"`);
    return { group: Number(group), item: item === undefined ? null : Number(item) };
  },
};

const newTable = newFileName('file', 'a table of offsets', ['tsv', 'csv', ...TEXT_EXTENSIONS]);

/** Only an earlier table of offsets may be replaced, and anything else is refused before any work is done. */
const tableName: Value<string, Context> = {
  ...newTable,
  complete: fileName('file').complete,
  parse(typed, context) {
    const database = databaseOf(context);
    if (typed === '-' || database.liveName(typed) !== undefined)
      throw new UserError(`offsets= needs the name of a file, and ${typed} is not a file`);
    const name = newTable.parse(typed, context);
    database.checkChange(name);
    try {
      const path = database.resolve(name);
      if (database.kindAt(name) && readTextFile(path, undefined, name).trim() !== '') readOffsets(path, name);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError(`${describeError(error)}, so offsets= leaves it alone: name a new file`);
    }
    return name;
  },
};

export const timeOffsets = defineTableCommand({
  spelling: 'TIMEOFFSETS',
  menus: ['SPY'],
  unlisted: true,
  summary: 'Find how late each channel of a run is',
  opensFiles: true,
  alsoShows: true,
  params: {
    runs: rest(fileName('runfile')),
    program: option(programName()),
    reference: option(channel),
    range: option(range),
    offsets: option(tableName),
    merge: option(keyword('ON', 'OFF')),
  },
  async run({ runs, program, reference, range: rangePs, offsets, merge }, context) {
    const timing = program === undefined ? undefined : (await programOf(context, program)).program.timing;
    const job: OffsetsJob = { files: await filesMatching(runs, context), timing, merging: merge, reference, rangePs };
    const { runTask } = await import('../../common/task.js');
    const report = await runTask<OffsetsReport>(workerFile('sort/offsets/offsets-worker'), job, context);
    const shown: Outcome = { view: 'timeOffsets', result: report };
    if (offsets === undefined) return shown;
    const saving = await changeItems(context, {
      done: `Wrote ${offsets}`,
      targets: [offsets],
      work: (database, options) => database.writeFile(offsets, offsetsText(report, isCsvName(offsets)), options),
    });
    const done = (): Outcome => ({ view: 'timeOffsets', result: { ...report, offsets } });
    return atTheEnd(saving.followUp ? { ...shown, followUp: saving.followUp } : saving, done);
  },
});
