// LOG, RESULTS and FIND: reading, searching and exporting the two streams.
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import { type Filter, search } from '../../engine/log/search.js';
import { JOURNAL_KINDS, LOG_KINDS, type LogKind, type Stream } from '../../engine/store/batch.js';
import { live, message, type Outcome, withForm } from '../../syntax/outcome.js';
import { anyOf, option, text, wholeNumber } from '../../syntax/params.js';
import { writeOut } from '../../workspace/database/standard-output.js';
import { exportedText } from '../../workspace/log/export.js';
import { entriesReport, USUAL_COUNT } from '../../workspace/log/reports.js';
import type { Command } from '../core/command.js';
import type { Context } from '../core/context.js';
import { defineTableCommand } from '../csv/table-command.js';
import { boundsOf, kindsOf, type Period, period, textExportName } from './values.js';

interface Query {
  words: string[];
  count?: number;
  kind?: LogKind[];
  user?: string;
  since?: Period;
  until?: Period;
  out?: string;
}

const MAX_EXPORTED = 200_000;
const howMany = wholeNumber('count', 1, 10_000);

function filterOf({ words, kind, user, since, until }: Query): Filter {
  return { words, kinds: kind, user, ...boundsOf(since, until) };
}

function inWords({ words, kind, user, since, until }: Query): string {
  const options = Object.entries({ kind: kind?.join(), user, since: since?.typed, until: until?.typed });
  const given = options.flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
  return [...words.map((word) => `"${word}"`), ...given].join(' ');
}

async function browse(stream: Stream, query: Query, context: Context, asCsv: boolean): Promise<Outcome> {
  const { store } = engineOf(context);
  const isExported = asCsv || query.out !== undefined;
  const { out, count = isExported ? MAX_EXPORTED : USUAL_COUNT } = query;
  const found = await search(store, stream, filterOf(query), count + 1, context);
  const report = (): ReturnType<typeof entriesReport> => entriesReport(context, stream, found(), count, inWords(query));
  if (!isExported) return live(report);
  if (!store.sqlite) throw new UserError(`The store cannot be read (${store.trouble ?? 'it is closed'})`);
  const all = report();
  const { entries, more } = all.result;
  if (more && query.count === undefined) {
    throw new UserError(`More than ${MAX_EXPORTED} entries match: export them in parts, with since= and until=`);
  }
  if (out === undefined) return all;
  return writeOut(context, {
    file: out,
    content: exportedText(all),
    done: `Wrote ${counted(entries.length, 'entry', 'entries')} of the ${stream} to ${out}`,
    fields: { file: out, count: entries.length },
  });
}

const paramsFor = (kinds: readonly LogKind[]) =>
  ({
    kind: option(kindsOf(kinds)),
    user: option(text('name')),
    since: option(period),
    until: option(period),
    out: option(textExportName),
  }) as const;

function streamCommand(
  stream: Stream,
  kinds: readonly LogKind[],
  traits: Pick<Command, 'spelling' | 'summary' | 'keys'>,
): Command {
  return defineTableCommand({
    ...traits,
    menus: ['LOG'],
    needs: 'engine',
    params: { words: anyOf(text('count|words')), text: option(text('text')), ...paramsFor(kinds) },
    run({ words: [first, ...words], text: phrase, ...options }, context, asCsv) {
      const count = first !== undefined && /^[+-]?\d+$/.test(first) ? howMany.parse(first, context) : undefined;
      const wanted = [count === undefined ? first : undefined, ...words, phrase].flatMap((word) =>
        word ? [word] : [],
      );
      return browse(stream, { ...options, words: wanted, count }, context, asCsv);
    },
  });
}

// The keys are digits, as a letter would take the start of NOTE or LOG from whoever types it.
export const log = streamCommand('logbook', LOG_KINDS, {
  spelling: 'Log',
  summary: 'Show, search or export the logbook',
  keys: [
    { key: '1', args: '', hint: '1 all', common: true },
    { key: '2', args: 'kind=alarm,warning,cleared', hint: '2 alarms', common: true },
    { key: '3', args: 'kind=note', hint: '3 notes', common: true },
  ],
});

export const results = streamCommand('journal', JOURNAL_KINDS, {
  spelling: 'Results',
  summary: 'Show, search or export the journal of analysis results',
  keys: [{ key: '4', args: '', hint: '4 journal', common: true }],
});

export const find = defineTableCommand({
  spelling: 'Find',
  menus: ['LOG'],
  summary: 'Search the logbook, or the journal if that is showing',
  needs: 'engine',
  keys: [{ key: '/', args: '', hint: '/ find', common: true }],
  params: { words: anyOf(text('words')) },
  hasTable: ({ words }) => words.length > 0,
  run({ words }, context, asCsv) {
    const { workspace } = context;
    const stream = workspace.shown.get('LOG')?.view === 'journal' ? 'journal' : 'logbook';
    if (words.length > 0) {
      workspace.log.isSearching = false;
      return browse(stream, { words: words.flatMap((word) => word.match(/\S+/g) ?? []) }, context, asCsv);
    }
    if (!workspace.hasScreen || context.terminal?.abilities.kind === 'dumb')
      throw new UserError('Give the words to find');
    workspace.log.isSearching = true;
    const field = { kind: 'text', label: 'Words', value: '', command: 'FIND {}' } as const;
    return withForm(message(''), () =>
      workspace.log.isSearching ? { title: `Find in the ${stream}`, fields: [field] } : undefined,
    );
  },
});
