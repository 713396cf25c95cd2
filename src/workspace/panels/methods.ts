// The [incr Widgets] methods that a panel script can call. Each reads a widget's description, or says how to change it.
import { wrapIndex } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { comparer, type Index, indexAmong } from './indexes.js';
import type { Spec, SpecOf } from './specs.js';
import { choicesOf, sameName } from './tree.js';

export interface MethodResult {
  returns?: unknown;
  changes?: Record<string, unknown>;
  /** A button of the box, which the changes are for, or which is pressed if there are none. */
  button?: SpecOf<'button'>;
}

type Method<S extends Spec> = (spec: S, args: readonly Index[]) => MethodResult;
type Methods<Type extends Spec['type']> = Record<string, Method<SpecOf<Type>>>;

const entriesOf = (spec: Spec): string[] =>
  spec.type === 'buttons' ? spec.buttons.map(({ name }) => name) : (choicesOf(spec) ?? []);

function ownWords(spec: Spec): Record<string, number> {
  const entries = entriesOf(spec);
  if (spec.type === 'buttons') return { default: entries.findIndex((name) => sameName(spec.default, name)) };
  return spec.type === 'menu' || spec.type === 'tabs' ? { select: entries.indexOf(spec.value ?? '') } : {};
}

function numberOf(spec: Spec, index: Index | undefined): number {
  if (index === undefined) throw new UserError('Give an index: a number from 0, "end" or a pattern');
  return indexAmong(entriesOf(spec), index, ownWords(spec));
}

function entryOf<T>(all: readonly T[], spec: Spec, index: Index | undefined): T {
  const entry = all[numberOf(spec, index)];
  if (entry === undefined) throw new UserError(`There is nothing at the index "${String(index)}"`);
  return entry;
}

const textAt = (spec: Spec, index: Index | undefined): string => entryOf(entriesOf(spec), spec, index);

/** The start of a range and the place after its end. As in Tk, a range that runs backwards is empty. */
function rangeOf(spec: Spec, [first, last = first]: readonly Index[]): [number, number] {
  if (entriesOf(spec).length === 0 && last === 'end') return [0, 0];
  const from = numberOf(spec, first);
  return [from, Math.max(from, numberOf(spec, last) + 1)];
}

const textsIn = (spec: Spec, args: readonly Index[]): string[] => entriesOf(spec).slice(...rangeOf(spec, args));

const INDEXED: Record<string, Method<Spec>> = {
  index: (spec, [index]) => ({ returns: numberOf(spec, index) }),
  size: (spec) => ({ returns: entriesOf(spec).length }),
  get: (spec, args) => ({ returns: args.length > 1 ? textsIn(spec, args) : textAt(spec, args[0]) }),
};

const WITH_ITEMS: Methods<'list' | 'menu' | 'checks'> = {
  ...INDEXED,
  insert(spec, [index, ...texts]) {
    const { length } = spec.items;
    const place = index === 'end' || String(index) === String(length) ? length : Math.max(0, numberOf(spec, index));
    return { changes: { items: [...spec.items.slice(0, place), ...texts, ...spec.items.slice(place)] } };
  },
  delete(spec, args) {
    const [from, to] = rangeOf(spec, args);
    return { changes: { items: spec.items.toSpliced(from, to - from) } };
  },
  clear: () => ({ changes: { items: [] } }),
  sort: ({ items }, forms) => ({ changes: { items: items.toSorted(comparer(forms.map(String))) } }),
};

function withSelected(spec: SpecOf<'list' | 'checks'>, selected: readonly string[]): MethodResult {
  const wanted = new Set(selected);
  return { changes: { value: spec.items.filter((item) => wanted.delete(item)) } };
}

function without(all: readonly string[], unwanted: readonly string[]): string[] {
  const dropped = new Set(unwanted);
  return all.filter((each) => !dropped.has(each));
}

const SEVERAL: Methods<'list' | 'checks'> = {
  ...WITH_ITEMS,
  select(spec, args) {
    const texts = textsIn(spec, args);
    const single = spec.type === 'list' && (spec.selectMode === 'single' || spec.selectMode === 'browse');
    if (single && texts.length > 1) throw new UserError(`In ${spec.selectMode} mode, only one item can be selected`);
    return withSelected(spec, single ? texts : [...spec.value, ...texts]);
  },
  deselect: (spec, args) => withSelected(spec, without(spec.value, textsIn(spec, args))),
  selectionIncludes: (spec, [index]) => ({ returns: spec.value.includes(textAt(spec, index)) }),
  curSelection({ items, value }) {
    const selected = new Set(value);
    return { returns: items.flatMap((item, number) => (selected.delete(item) ? [number] : [])) };
  },
};

const select: Method<Spec> = (spec, [index]) => ({ changes: { value: textAt(spec, index) } });

const turn =
  (by: number): Method<SpecOf<'tabs'>> =>
  (spec) =>
    select(spec, [wrapIndex(numberOf(spec, 'select'), by, spec.pages.length)]);

const onButton =
  (changes: MethodResult['changes']): Method<SpecOf<'buttons'>> =>
  (spec, [index]) => ({ button: entryOf(spec.buttons, spec, index), changes });

const METHODS: { [Type in Spec['type']]?: Methods<Type> } = {
  list: { ...SEVERAL, see: (spec, [index]) => ({ changes: { see: Math.max(0, numberOf(spec, index)) } }) },
  checks: { ...SEVERAL },
  menu: {
    ...WITH_ITEMS,
    select,
    enable: (spec, args) => ({ changes: { disabledItems: without(spec.disabledItems, textsIn(spec, args)) } }),
    disable: (spec, args) => ({
      changes: { disabledItems: [...new Set([...spec.disabledItems, ...textsIn(spec, args)])] },
    }),
  },
  tabs: { ...INDEXED, select, next: turn(1), prev: turn(-1) },
  buttons: {
    ...INDEXED,
    hide: onButton({ hidden: true }),
    show: onButton({ hidden: false }),
    default: (spec, [index]) => ({ changes: { default: textAt(spec, index) } }),
    invoke(spec, [index]) {
      if (index === undefined && spec.default === undefined) return {};
      const button = entryOf(spec.buttons, spec, index ?? 'default');
      return spec.state === 'disabled' || button.state === 'disabled' ? {} : { button };
    },
  },
  panes: {
    fraction: ({ value, panes }, shares) =>
      shares.length > 0 ? { changes: { value: shares } } : { returns: value ?? panes.map(() => 100 / panes.length) },
    reset: ({ panes }) => ({ changes: { value: panes.map(() => 100 / panes.length) } }),
  },
};

export function applyMethod(spec: Spec, name: string, args: readonly Index[]): MethodResult {
  const methods = (METHODS[spec.type] ?? {}) as Record<string, Method<Spec>>;
  const method = Object.hasOwn(methods, name) ? methods[name] : undefined;
  if (method) return method(spec, args);
  const known = Object.keys(methods).sort().join(', ') || 'none, so use setWidget and getWidget';
  throw new UserError(`A ${spec.type} widget has no method "${name}". It has ${known}`);
}
