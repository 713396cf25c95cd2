// The commands that make a dataset again from what is stored.
import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import { at } from '../../common/collections.js';
import { quoteWord } from '../../common/command-words.js';
import { axisName } from '../../spectra/contents.js';
import { namesLive } from '../../spectra/database/names.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { ChannelRange, Window1d, Window2d } from '../../spectra/items.js';
import { scaledByTime } from '../../spectra/operations/live-times.js';
import type { NewScale } from '../../spectra/operations/new-scale.js';
import { spellGates } from '../../spectra/operations/slice.js';
import type { LoginContext } from '../workspace.js';
import type { Dataset } from './dataset.js';
import { gateRecipe, type GateSettings, spellGateChannels } from './gate-recipe.js';
import {
  combineRecipe,
  type CombineSettings,
  madeBy,
  type Making,
  movedBy,
  sliceRecipe,
  type SliceSettings,
} from './recipes.js';
import { reshapeRecipe, type Reshaping } from './reshape-recipe.js';

export const polygonLines = ({ polygons }: Window2d): string[] =>
  polygons.map((corners) => `WINDOW ADD ${corners.map((corner) => corner.join(',')).join(' ')}`);

const rangeWords = (block: readonly (ChannelRange | null | undefined)[]): string =>
  block.flatMap((range, axis) => (range ? `${axisName(axis)}=${range.first}-${range.last}` : [])).join(' ');

function scaleWords(scale: NewScale, likeName: string): string {
  if (scale.type === 'linear') return `by=${scale.factor} shift=${scale.shift}`;
  if (scale.type === 'gain') return `kev=${scale.kevPerChannel}`;
  return scale.type === 'root' ? `root=${scale.channels}` : `like=${likeName}`;
}

/** A calibration keeps only its result, so the commands that made it are noted here, with the directory that they ran in. */
const calibratedBy = new WeakMap<Dataset, { lines: readonly string[]; directory: string }>();

/** Notes `lines` for any dataset that they have just calibrated in its box alone. */
export function noteCalibrations({ workspace, given }: LoginContext, lines: readonly string[]): void {
  for (const dataset of workspace.boxes.datasets) {
    const made = madeBy(reshapeRecipe, dataset);
    const isNew = made?.settings.type === 'calibrated' && !calibratedBy.has(dataset);
    if (
      isNew &&
      given?.data.some((used) => used.dataset === made.inputs[0]) &&
      /^(CALIBRATE|EFFICIENCY)\b/.test(given.line)
    )
      calibratedBy.set(dataset, { lines, directory: workspace.database.directory });
  }
}

/** Gathers the commands for some datasets. Each step saves its result, under a name that follows from its command. */
export class Origins {
  /** A line that begins with # says what no command can. */
  readonly lines: string[] = [];
  private readonly names = new Map<Dataset, string>();

  constructor(private readonly context: LoginContext) {}

  /** The name that holds the dataset once `lines` have run, as seen from the current directory. It is not quoted. */
  nameOf(dataset: Dataset): string {
    const name = this.names.get(dataset) ?? this.make(dataset);
    this.names.set(dataset, name);
    return name;
  }

  private word(dataset: Dataset): string {
    return quoteWord(this.nameOf(dataset));
  }

  private make(dataset: Dataset): string {
    const { source, name, item } = dataset;
    if ('name' in source) return this.fromHere(source.name);
    const [slice, sum, reshaped] = [
      madeBy(sliceRecipe, dataset),
      madeBy(combineRecipe, dataset),
      madeBy(reshapeRecipe, dataset),
    ];
    const { lines = [], directory } = calibratedBy.get(dataset) ?? {};
    if (directory === this.context.workspace.database.directory)
      return this.step(at(lines, lines.length - 1).replace(/ (out|csv)=("[^"]*"|\S+)/gi, ''), ...lines.slice(0, -1));
    const gate = madeBy(gateRecipe, dataset);
    if (gate) return this.gate(gate);
    if (slice) return this.slice(slice);
    if (sum) return this.sum(sum);
    if (reshaped) return this.reshape(at(reshaped.inputs, 0), reshaped.settings, dataset);
    this.lines.push(
      `# ${name} was only in a box, and must be made and saved first: ${item.title ?? 'it has no title'}`,
    );
    return name;
  }

  private fromHere(name: string): string {
    const { directory } = this.context.workspace.database;
    if (directory === '.' || posix.isAbsolute(name) || namesLive(name)) return name;
    return posix.isAbsolute(directory) || directory.startsWith('..')
      ? this.context.files.resolve(name)
      : posix.relative(directory, name);
  }

  /** `before` are the commands that this one depends on. */
  private step(line: string, ...before: string[]): string {
    const kind = line.replace(/ .*/s, '').toLowerCase();
    const out = `${kind}-${crc32([...before, line].join('\n')).toString(36)}`;
    this.lines.push(...before, `${line} out=${out}`);
    return out;
  }

  private gate({ inputs, settings: { gates, axis, background } }: Making<GateSettings>): string {
    const options = `axis=${axisName(axis)} background=${background.toUpperCase()}`;
    return this.step(`GATE ${spellGateChannels(gates)} ${this.word(at(inputs, 0))} ${options}`);
  }

  private slice({ inputs, settings: { onto, gated, offsets, ranges } }: Making<SliceSettings>): string {
    const [matrix, window] = [this.word(at(inputs, 0)), inputs[1]];
    const axes = `onto=${onto.map(axisName).join(',')}`;
    if (window?.item.type === 'window2d')
      return this.step(`SLICE ${axes}`, `OPEN ${matrix}`, ...polygonLines(window.item));
    const gates = gated.map((axis, index) => {
      const own = movedBy((at(inputs, index + 1).item as Window1d).gates, offsets[index] ?? 0);
      return { axis, spelt: own.map((gate) => spellGates([gate])) };
    });
    const named = gates.filter(({ axis }) => axis < 3).map(({ axis, spelt }) => `${axisName(axis)}=${spelt.join(',')}`);
    const further = gates
      .filter(({ axis }) => axis >= 3)
      .flatMap(({ axis, spelt }) => spelt.map((gate) => `${axisName(axis)}:${gate}`));
    const made = this.step(
      ['SLICE', matrix, axes, ...named, ...(further.length > 0 ? [`gates=${further.join(',')}`] : [])].join(' '),
    );
    const kept = rangeWords(onto.map((axis) => ranges[axis]));
    return kept === '' ? made : this.step(`CHANGERANGE ${made} ${kept}`);
  }

  private sum({ inputs, settings }: Making<CombineSettings>): string {
    const { align = 'channel', timeGroup } = at(settings, 0);
    const groups = [...new Set(settings.map((term, index) => term.timeGroup ?? index))].map((group) =>
      [...settings.entries()].filter(([index, term]) => (term.timeGroup ?? index) === group),
    );
    const how = `align=${align.toUpperCase()}`;
    // A spectrum in two groups would have its errors added twice, so there every term is written out with its factor.
    if (groups.length < settings.length && new Set(inputs).size < inputs.length) {
      const { terms } = scaledByTime(
        settings.map((term, index) => ({ ...term, spectrum: asSpectrum(at(inputs, index).item) })),
      );
      const words = terms.map(({ coefficient }, index) =>
        quoteWord(`${coefficient}*${this.nameOf(at(inputs, index))}`),
      );
      return this.step(`COMBINE ${words.join(' ')} by=NONE ${how}`);
    }
    // The matches of one pattern are scaled by their live times as a whole, so they are added first.
    const terms = groups.map((group) => {
      const [index, { coefficient }] = at(group, 0);
      if (group.length === 1) return quoteWord(`${coefficient}*${this.nameOf(at(inputs, index))}`);
      const isAlike = group.every(([, term]) => term.coefficient === coefficient);
      const parts = group.map(([each, term]) =>
        quoteWord(`${isAlike ? 1 : term.coefficient}*${this.nameOf(at(inputs, each))}`),
      );
      return `${isAlike ? coefficient : 1}*${this.step(`COMBINE ${parts.join(' ')} by=NONE ${how}`)}`;
    });
    return this.step(`COMBINE ${terms.join(' ')} by=${timeGroup === undefined ? 'NONE' : 'LIVETIME'} ${how}`);
  }

  private reshape(input: Dataset, how: Reshaping, made: Dataset): string {
    const name = this.word(input);
    const inTurn = (command: string, options: readonly string[]): string =>
      options.reduce((from, words) => this.step(`${command} ${from} ${words}`), name);
    switch (how.type) {
      case 'xscale': {
        const like = quoteWord(how.like ?? 'unknown');
        return inTurn(
          'XSCALE',
          how.scales.flatMap((scale, axis) => (scale ? `${scaleWords(scale, like)} axis=${axisName(axis)}` : [])),
        );
      }
      case 'yscale':
        return inTurn('YSCALE', [`by=${how.factor} plus=${how.offset}`]);
      case 'channels':
        return inTurn(
          'CHANGECHANNELS',
          how.blocks.map(
            (block) => `${rangeWords(block)} to=${how.value}${how.error === null ? '' : ` error=${how.error}`}`,
          ),
        );
      case 'range':
        return inTurn('CHANGERANGE', [rangeWords(how.block)]);
      case 'smooth':
        return inTurn('SMOOTH', [`points=${how.points}`]);
      case 'continuum':
        return inTurn('CONTINUUM', [`width=${how.width}`]);
      case 'interpolate': {
        const { points, step, method, into } = how.sampling;
        const spacing = [points && `points=${points.join(',')}`, step && `step=${step.join(',')}`].filter(Boolean);
        return inTurn('INTERPOLATE', [[...spacing, `method=${method}`, `into=${into}`].join(' ')]);
      }
      case 'calibrated': {
        const { calibration } = at(asSpectrum(made.item).axes, how.axis);
        const what = how.edit.calibration
          ? `the calibration ${calibration?.coefficients.join(',') ?? ''}`
          : 'an efficiency';
        this.lines.push(`# The box gave ${name} ${what}, which is not stored. An earlier entry says how it was made.`);
        return this.nameOf(input);
      }
    }
  }
}
