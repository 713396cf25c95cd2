// A frame's description, as a tree of widgets.
import { at } from '../../src/common/collections.js';
import type { Rows, Spec, SpecOf } from '../../src/workspace/panels/specs.js';
import { groupsIn } from '../../src/workspace/panels/tree.js';
import { Group, type Member } from '../widgets/group.js';
import { Panes } from '../widgets/panes.js';
import { TabSet } from '../widgets/tab-set.js';
import type { Widget } from '../widgets/widget.js';
import { type Act, type Control, controlFor } from './controls.js';

/** For those that would otherwise take all the room there is. */
const USUAL_SIZES: Partial<Record<Spec['type'], Pick<Member, 'w' | 'h'>>> = {
  list: { w: 24, h: 6 },
  scroll: { w: 40, h: 6 },
  gauge: { w: 40 },
  bars: { w: 'fill', h: 8 },
  panes: { w: 'fill', h: 'fill' },
};

function sizeOf(spec: Spec): Pick<Member, 'w' | 'h'> {
  const usual = USUAL_SIZES[spec.type];
  const inner = spec.type === 'tabs' ? groupsIn(spec).flat(2).map(sizeOf) : [];
  const inherited = (side: 'w' | 'h'): 'fill' | undefined =>
    inner.some((size) => size[side] === 'fill') ? 'fill' : undefined;
  // The width of an entry or a menu is that of its text alone.
  const own = (spec.type === 'text' || spec.type === 'menu') && spec.w !== 'fill' ? undefined : spec.w;
  return { w: own ?? usual?.w ?? inherited('w'), h: spec.h ?? usual?.h ?? inherited('h') };
}

export class WidgetTree {
  readonly controls = new Map<Spec, Control>();
  readonly root: Group;

  constructor(
    rows: Rows,
    private readonly act: Act,
  ) {
    this.root = this.group(rows);
  }

  show(): void {
    for (const control of this.controls.values()) control.show();
  }

  private group(rows: Rows): Group {
    const built = rows.map((row) => row.map((spec) => ({ spec, widget: this.build(spec) })));
    const members = (row: (typeof built)[number]): Member[] =>
      row.flatMap(({ spec, widget }) => (spec.hidden ? [] : { widget, x: spec.x, y: spec.y, ...sizeOf(spec) }));
    return new Group({ rows: () => built.map(members) });
  }

  private build(spec: Spec): Widget {
    const control =
      spec.type === 'tabs' ? this.tabs(spec) : spec.type === 'panes' ? this.panes(spec) : controlFor(spec, this.act);
    this.controls.set(spec, control);
    return control.widget;
  }

  private tabs(spec: SpecOf<'tabs'>): Control {
    const labels = spec.pages.map(({ label }) => label);
    const set = new TabSet({ labels, command: (index) => this.act(spec, [at(labels, index)]) });
    const pages = spec.pages.map(({ rows }) => this.group(rows));
    const number = (): number => spec.pages.findIndex(({ label }) => label === spec.value);
    const show = (): void => {
      set.configure({ state: spec.state });
      set.set(number());
    };
    const page = (): Member => ({ widget: at(pages, number()), h: sizeOf(spec).h === undefined ? undefined : 'fill' });
    return { widget: new Group({ rows: () => [[{ widget: set }], [page()]] }), show };
  }

  private panes(spec: SpecOf<'panes'>): Control {
    const widget: Panes = new Panes({
      orient: spec.orient ?? 'horizontal',
      command: () =>
        this.act(
          spec,
          widget.fraction().map((share) => String(Number(share.toFixed(2)))),
        ),
    });
    for (const { rows, minimum } of spec.panes) widget.add(this.group(rows), minimum);
    const show = (): void => {
      const total = spec.value?.reduce((sum, share) => sum + share, 0) ?? 100;
      if (spec.value) widget.fraction(...spec.value.map((share) => (100 * share) / total));
      else widget.reset();
    };
    return { widget, show };
  }
}
