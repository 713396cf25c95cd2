// The end of each entry of the journal: the data that went into a result, and the commands that repeat it.
import { quoteWord, retyped, splitWords } from '../../common/command-words.js';
import { totalling } from '../../spectra/arrays.js';
import { spellGates } from '../../spectra/operations/slice.js';
import { finish } from '../../spectra/turns.js';
import type { Dataset } from '../boxes/dataset.js';
import { noteCalibrations, Origins } from '../boxes/origins.js';
import { openingOf } from '../boxes/remaking.js';
import type { Regions } from '../fits/regions.js';
import type { Given } from '../given.js';
import type { LoginContext } from '../workspace.js';

/** What a command has worked with, whether that was typed or came from a box or an option panel. */
export interface Effective extends Partial<Regions> {
  command: string;
  dataset: Dataset;
  /** Options, by their names on the command line. One that was typed is written as it was typed, and not from here. */
  options?: Readonly<Record<string, unknown>>;
}

/** These say what becomes of a result, or what its effective regions say already. */
const NOT_REPEATED = /^(out|csv|keep|show|regions)=/i;

function dataLine({ source, item }: Dataset): string[] {
  if (!('name' in source) || item.type.startsWith('window')) return [];
  // A matrix could take too long to add up.
  const total = item.type === 'spectrum' && item.axes.length === 1 ? finish(totalling(item.counts)) : undefined;
  const facts = [
    source.type === 'live' ? `${source.name} as it then stood` : source.name,
    ...(total === undefined ? [] : [`${Number(total.toPrecision(12))} counts in all`]),
    ...(item.title ? [`titled "${item.title}"`] : []),
  ];
  return [`Data: ${facts.join(', ')}`];
}

/** The words of the line, with the name of its data in the place of each `#2`. `kept` is one that stays a box. */
function typedWords({ line, data }: Given, origins: Origins, kept?: string): string[] {
  return splitWords(line).map((word) => {
    const [, option = '', box] = /^([a-z_]+=)?(#\d*)$/i.exec(word.text) ?? [];
    const used = box === undefined ? undefined : data.find(({ typed }) => typed === box);
    if (!used) return retyped(word);
    return option + (box === kept ? '#' : quoteWord(origins.nameOf(used.dataset)));
  });
}

function effectiveLine(effective: Effective, given: Given, origins: Origins): string {
  const { command, dataset, regions = [], backgroundRegions = [], options = {} } = effective;
  const name = quoteWord(origins.nameOf(dataset));
  const gates = [
    ...regions.map((region) => ({ ...region, background: false })),
    ...backgroundRegions.map((region) => ({ ...region, background: true })),
  ];
  const typed = typedWords(given, origins).filter((word) => /^[a-z_]+=/i.test(word) && !NOT_REPEATED.test(word));
  const others = Object.entries(options).flatMap(([option, value]) => {
    const values = [value].flat().filter((each) => typeof each === 'string' || typeof each === 'number');
    const isTyped = typed.some((word) => word.toLowerCase().startsWith(`${option}=`));
    return isTyped || values.length === 0 ? [] : [`${option}=${quoteWord(values.join(','))}`];
  });
  return [command, name, spellGates(gates), ...others, ...typed].filter(Boolean).join(' ');
}

/** A command that has not said what it took from its box is given the whole box again. */
function linesAsGiven(given: Given, origins: Origins): string[] {
  const { box, typed, dataset } = given.data.find((used) => used.box) ?? {};
  return [...(box ? openingOf(box, origins, dataset) : []), typedWords(given, origins, typed).join(' ')];
}

export function repeatingLines(
  context: LoginContext,
  effective: Effective | undefined,
  earlier: readonly Effective[],
): string[] {
  const { given, workspace } = context;
  if (!given) return [];
  const origins = new Origins(context);
  const own = effective ? [effectiveLine(effective, given, origins)] : linesAsGiven(given, origins);
  const before = earlier.map((each) => effectiveLine(each, { ...given, line: '' }, origins));
  if (before.length > 0) own.splice(-1, 0, 'USEBOXES', ...before);
  noteCalibrations(context, [...origins.lines, ...own]);
  const datasets = [...(effective ? [effective] : []), ...given.data].flatMap(({ dataset }) => dataset.lineage);
  const { directory } = workspace.database;
  const commands = [...(directory === '.' ? [] : [`CD ${quoteWord(directory)}`]), ...origins.lines, ...own];
  return [...new Set([...new Set(datasets)].flatMap(dataLine)), ...commands.map((line) => `> ${line}`)];
}
