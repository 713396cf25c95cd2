import { UserError } from '../../../common/errors.js';
import { bytesText, SECOND_MS, spanText } from '../../../common/units.js';
import { counted, listed, printable } from '../../../common/words.js';
import type { Preset, Run } from '../../../engine/acquisition/runs/run-book.js';
import { linesAbout, type RunChange, runName } from '../../../engine/acquisition/runs/run-control.js';
import { lossesText } from '../../../engine/acquisition/watch/losses.js';
import { engineOf } from '../../../engine/call-context.js';
import { localTime } from '../../../engine/status/autofill.js';
import { runInfo } from '../../../engine/status/runs.js';
import type { RunInfo } from '../../../engine/status/spy-types.js';
import { live, message, type Outcome } from '../../../syntax/outcome.js';
import { anyOf, keyword, option, optional, text, type Value, wholeNumber } from '../../../syntax/params.js';
import { durationMs } from '../../../syntax/period.js';
import { type Command, defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { acquisitionOf, FOR_SPY_OPERATORS, ON_SPY_TAB } from './acquisition.js';

const MAX_TITLE_LENGTH = 200;
/** A preset that is misspelt must not pass for a part of the title, or the run would never end. */
const LIKE_A_PRESET =
  /^(ev(en)?ts?|counts?|time|dur\w*|length|preset|sec\w*|min\w*|hours?|bytes|siz\w*|max\w*|limit|run|num\w*|next|until|stop|tape|rec\w*)=\S*$/i;
const runNumber = wholeNumber('the run number', 1, 999_999_999);

/** A number with k, M, G or T after it, and then its unit if it has one. */
function amount(label: string, unit: string, least: number, examples: string): Value<number> {
  return {
    label,
    parse(typed) {
      const [, number, prefix = ''] =
        new RegExp(`^(\\d+\\.?\\d*(?:e\\d+)?|\\.\\d+)([kmgt])?${unit}$`, 'i').exec(typed) ?? [];
      const value = Math.round(Number(number) * 1000 ** ' kmgt'.indexOf(prefix.toLowerCase() || ' '));
      if (value >= least && Number.isSafeInteger(value)) return value;
      throw new UserError(`"${typed}" is not ${examples}`);
    },
  };
}

function presetText({ seconds, events, bytes, rollsOver }: Preset): string {
  const limits = [seconds && spanText(seconds), events && counted(events, 'event'), bytes && bytesText(bytes)];
  return `It ends after ${listed(
    limits.flatMap((limit) => limit || []),
    'or',
  )}${rollsOver ? ', and the next then begins' : ''}`;
}

function outcomeOf(context: Context, change: RunChange): Outcome {
  const [{ ended, begun, earlier }, { sort, runs }] = [change, acquisitionOf(context)];
  engineOf(context).siteState.announce(
    `${linesAbout({ ...change, earlier: undefined }).join('. ')}.`,
    context.workspace,
  );
  const losses = ended && lossesText(ended.losses);
  const sentences = [
    ended &&
      `Run ${ended.number} has ended, with ${ended.allSorted ? '' : 'at least '}${counted(ended.events, 'event')}${losses ? ` and ${losses}` : ''}`,
    ended?.spectra && `Its spectra are in ${ended.spectra}${ended.wasZeroed ? ', and lack its earlier part' : ''}`,
    runs.unsaved.trouble && `The spectra are NOT saved yet. ${runs.unsaved.trouble}`,
    earlier && `The spectra so far are kept in ${earlier}`,
    begun &&
      `${runName(begun)} ${begun.files[0] ? `is being recorded to ${begun.files[0].file}` : 'has begun, and is not recorded'}`,
    begun?.preset && presetText(begun.preset),
    begun && !sort?.running && 'The sort is stopped, so no events are counted until GO',
  ];
  const info = (run: Run | undefined): RunInfo | null => (run ? runInfo(run, engineOf(context).autofill) : null);
  return message(`${sentences.filter(Boolean).join('. ')}.`, { ended: info(ended), begun: info(begun) });
}

const beginRun = defineCommand({
  ...FOR_SPY_OPERATORS,
  spelling: 'BEGINrun',
  summary: 'End the open run, if there is one, and begin the next',
  prose: true,
  privateText: true,
  params: {
    words: anyOf({ ...text('title'), mayHoldEquals: true }),
    for: option({ label: 'time', parse: (typed: string) => durationMs(typed) / SECOND_MS }),
    events: option(amount('count', '', 1, 'a number of events of at least 1, such as 500000 or 2M')),
    size: option(amount('bytes', 'b?', 1e5, 'a size of at least 100kB, such as 500MB or 2GB')),
    then: option(keyword('NEXT', 'STOP')),
    number: option({ ...runNumber, label: 'number' }),
    record: option(keyword('ON', 'OFF')),
  },
  async run({ words, for: seconds, events, size: bytes, then, number, record }, context) {
    const acquisition = acquisitionOf(context);
    const title = printable(words.join(' ')).trim();
    const hasPreset = (seconds ?? events ?? bytes) !== undefined;
    const misspelt = words.find((word) => LIKE_A_PRESET.test(word));
    if (misspelt)
      throw new UserError(
        `${misspelt} is not an option. The options are for=, events=, size=, then=, number= and record=. If it belongs to the title, put the whole title in double quotes`,
      );
    if (title.length > MAX_TITLE_LENGTH)
      throw new UserError(`A title has at most ${MAX_TITLE_LENGTH} characters: write the rest in a NOTE`);
    if (then && !hasPreset) throw new UserError('then= needs a preset: give for=, events= or size=');
    if (bytes && record === 'OFF')
      throw new UserError('A run that is not recorded never reaches a size: leave out size= or record=OFF');
    if (events && !acquisition.sort?.running)
      throw new UserError('The sort is stopped, so no events would be counted: GO starts it');
    const preset = hasPreset ? { seconds, events, bytes, rollsOver: then === 'NEXT' } : null;
    return outcomeOf(
      context,
      await acquisition.beginRun({ title, record: record !== 'OFF', preset }, context.caller, number),
    );
  },
});

const endRun = defineCommand({
  ...FOR_SPY_OPERATORS,
  spelling: 'ENDrun',
  summary: 'End the run: close its file, and save its spectra',
  params: {},
  run: async (_, context) => outcomeOf(context, await acquisitionOf(context).endRun(context.caller)),
});

const runs = defineTableCommand({
  ...ON_SPY_TAB,
  spelling: 'RUNS',
  summary: 'List the runs, or show all about one',
  views: ['run'],
  peekable: true,
  params: { number: optional({ ...runNumber, label: 'number' }) },
  run({ number }, context) {
    const [engine, { book }] = [engineOf(context), acquisitionOf(context)];
    const one = book.all.find((run) => run.number === number);
    if (number !== undefined && !one) throw new UserError(`There is no run ${number}`);
    const infos = (): RunInfo[] => book.all.map((run) => runInfo(run, engine.autofill));
    return live(() =>
      one
        ? { view: 'run', result: { time: localTime(engine), runs: [runInfo(one, engine.autofill)] } }
        : { view: 'runs', result: { time: localTime(engine), runs: infos() } },
    );
  },
});

export const runCommands: readonly Command[] = [beginRun, endRun, runs];
