import type { DatabaseResults } from '../../src/commands/database/results.js';
import { at } from '../../src/common/collections.js';
import { withoutNoise } from '../../src/common/round-numbers.js';
import { counted, printable } from '../../src/common/words.js';
import { axisName } from '../../src/spectra/contents.js';
import { columnsOf } from '../../src/spectra/describe.js';
import { KIND_NAMES } from '../../src/spectra/item-types.js';
import type { Column } from '../../src/spectra/items.js';
import type { Line, View } from '../text/line.js';
import { type Lines, longTable, type LongView, stacked } from '../text/lines.js';
import { calibrationFacts, drawFacts, drawName, efficiencyFacts, type Fact, rangesText, sizeText } from './facts.js';
import { drawInfo } from './info.js';

type Views = { [Name in keyof DatabaseResults]: LongView<DatabaseResults[Name]> };

const TYPE_NAMES = { ...KIND_NAMES, spectrumNd: 'N-D spectrum', directory: 'directory', foreign: 'file' };

const list: Views['list'] = ({ directory, entries }, { width }) => {
  const footing = [
    printable(` ${counted(entries.length, 'entry', 'entries')}${directory === '.' ? '' : `, from ${directory}`}`),
  ];
  if (entries.length === 0) return [footing];
  const cellsOf = ({ name, kind, dims, title, problem, class: className }: (typeof entries)[number]): string[] => [
    printable(kind === 'directory' ? `${name}/` : name),
    kind === 'directory' ? TYPE_NAMES[kind] : printable(className ?? TYPE_NAMES[kind]),
    dims ? sizeText(kind, dims) : '',
    printable(problem === null ? (title ?? '') : `! ${problem}`),
  ];
  const columns = [
    { title: 'Name' },
    { title: 'Type' },
    { title: 'Size', align: 'right' as const },
    { title: 'Title', elastic: true },
  ];
  return stacked([longTable(columns, entries.length, (index) => cellsOf(at(entries, index)), width), [footing]]);
};

function numberTable(
  titles: readonly string[],
  count: number,
  rowAt: (index: number) => string[],
  width: number,
): Lines {
  return longTable(
    titles.map((title) => ({ title: printable(title), align: 'right' })),
    count,
    rowAt,
    width,
  );
}

const block: Views['block'] = ({ name, from, origin, dims, counts, errors }, { width }) => {
  const start = origin.reduceRight((place, first, axis) => place * at(dims, axis) + (from[axis] ?? first) - first, 0);
  const rowAt = (index: number): string[] => {
    let place = start + index;
    const channel = origin.map((first, axis) => {
      const within = place % at(dims, axis);
      place = Math.floor(place / at(dims, axis));
      return first + within;
    });
    const error = errors ? [Number((errors[index] ?? 0).toPrecision(6))] : [];
    return [...channel, counts[index], ...error].map(String);
  };
  const axes = dims.length === 1 ? ['Channel'] : dims.map((_, index) => axisName(index));
  return stacked([
    [drawName(name)],
    numberTable([...axes, 'Counts', ...(errors ? ['Error'] : [])], counts.length, rowAt, width),
  ]);
};

function pointText({ values, errors }: Column, index: number): string {
  const [value, minus, plus] = [values, errors?.minus, errors?.plus].map((list) => withoutNoise(list?.[index] ?? 0));
  return `${value ?? 0}${!errors ? '' : minus === plus ? ` +-${plus ?? 0}` : ` -${minus ?? 0} +${plus ?? 0}`}`;
}

function contentsOf(item: DatabaseResults['contents'], width: number): Lines {
  const facts = (all: Fact[]): Line[] => drawFacts(all.length > 0 ? all : [['Empty', '']], width);
  switch (item.type) {
    case 'scaler':
      return facts([['Value', String(item.value)]]);
    case 'note':
      return item.text.split(/\r\n?|\n/).map((line) => [' ', printable(line)]);
    case 'window1d':
      return facts(
        item.gates.map(({ first, last, background }) => [background ? 'Background' : 'Gate', `${first}-${last}`]),
      );
    case 'window2d':
      return facts(item.polygons.map((corners) => ['Polygon', corners.map((corner) => corner.join(':')).join(', ')]));
    default: {
      const columns = Object.entries(columnsOf(item));
      const rowAt = (index: number): string[] => columns.map(([, column]) => pointText(column, index));
      return numberTable(
        columns.map(([name, { label }]) => label ?? name),
        item.x.values.length,
        rowAt,
        width,
      );
    }
  }
}

/** Each item's name, once, above what is said of it. */
function underNames<T extends { name: string }>(factsOf: (item: T) => Fact[]): View<{ items: T[] }> {
  return ({ items }, { width }) =>
    items.flatMap((item, index) => {
      const facts = factsOf(item);
      const heading = items[index - 1]?.name === item.name ? [] : [drawName(item.name)];
      return [...heading, ...(facts.length > 0 ? drawFacts(facts, width) : [[' none']])];
    });
}

export const databaseViews: Views = {
  info: drawInfo,
  list,
  block,
  titles: ({ items }, { width }) =>
    drawFacts(
      items.map(({ name, title }) => [`${name} `, title ?? '(no title)']),
      width,
    ),
  comments: underNames(({ comments }) => comments.map((comment, index) => [`Comment ${index + 1}`, comment])),
  calibrations: underNames(({ axis, calibration }) => calibrationFacts(axis, calibration)),
  efficiencies: underNames(({ axis, efficiency }) => efficiencyFacts(axis, efficiency)),
  partitions: underNames(({ partitions }) => partitions.map(({ name, ranges }) => [`[${name}]`, rangesText(ranges)])),
  contents: (item, { width }) => stacked([[drawName(item.name)], contentsOf(item, width)]),
  undoable: ({ steps }) =>
    steps.length === 0
      ? [[' There is nothing to undo']]
      : steps.map((step, index) => [`${index + 1}`.padStart(4), '  ', printable(step)]),
};
