// A widget for each kind that a script can describe.
import type { Spec, SpecOf, StyleName } from '../../src/workspace/panels/specs.js';
import { sameName } from '../../src/workspace/panels/tree.js';
import { plainText, styled } from '../text/line.js';
import { type Style, styles } from '../text/style.js';
import { BarChart } from '../widgets/bar-chart.js';
import { ButtonBox } from '../widgets/button-box.js';
import { CheckBox } from '../widgets/check-box.js';
import { Diagram } from '../widgets/diagram.js';
import { Gauge } from '../widgets/gauge.js';
import { ListBox } from '../widgets/list-box.js';
import { OptionMenu } from '../widgets/option-menu.js';
import { ScrolledText } from '../widgets/scrolled-text.js';
import { TextEntry } from '../widgets/text-entry.js';
import { Label, type Widget } from '../widgets/widget.js';
import { prose } from './help-card.js';

export interface Control {
  widget: Widget;
  /** Shows the description as it now is, and runs nothing. */
  show: () => void;
}

/** Runs the CLICK for what the user has done. */
export type Act = (spec: Spec, values: readonly string[], chosen?: boolean) => void;

const ENTRY_COLUMNS = 20;

const restyled = <T extends { style?: StyleName }>(given: T): Omit<T, 'style'> & { style?: Style } => ({
  ...given,
  style: given.style && styles[given.style],
});

/** As in MIDAS, a widget with no label is labelled with its name. */
const labelled = ({ label, name = '', state, ...rest }: Spec): object => ({
  labelText: label ?? name,
  labelWidth: 'valuex' in rest ? rest.valuex : 0,
  state,
});

/** Does some work only when what it depends on has been replaced. */
function whenChanged(work: () => void): (...inputs: unknown[]) => void {
  let before: unknown[] = [];
  return (...inputs) => {
    if (inputs.some((each, index) => each !== before[index])) work();
    before = inputs;
  };
}

function buttons(spec: SpecOf<'buttons' | 'button'>, act: Act): Control {
  const box = spec.type === 'buttons' ? spec : { buttons: [spec], orient: undefined, default: '' };
  const widget = new ButtonBox({ orient: box.orient ?? 'horizontal' });
  for (const button of box.buttons) widget.add(button.name, { command: () => act(button, []) });
  const preferred = box.buttons.findIndex(({ name }) => sameName(box.default, name));
  if (preferred >= 0) widget.default(preferred);
  const show = (): void =>
    box.buttons.forEach(({ label, state, hidden }, index) => {
      widget.buttonConfigure(index, { text: label, state: spec.state === 'disabled' ? spec.state : state });
      widget[hidden ? 'hide' : 'show'](index);
    });
  return { widget, show };
}

function text(spec: SpecOf<'text'>, act: Act): Control {
  const widget = new TextEntry({ command: (typed) => act(spec, [typed]) });
  const show = (): void => {
    const { w = ENTRY_COLUMNS, shifters, readOnly, value } = spec;
    widget.configure({ ...labelled(spec), width: w === 'fill' ? undefined : w, shifters, readOnly });
    if (!widget.edited) widget.set(value);
  };
  return { widget, show };
}

function checks(spec: SpecOf<'check' | 'checks'>, act: Act): Control {
  const items = (): string[] => (spec.type === 'check' ? [spec.label ?? spec.name] : spec.items);
  const ticked = (): string[] => items().filter((_, index) => widget.get(index));
  const widget: CheckBox = new CheckBox({
    command: () => act(spec, spec.type === 'checks' ? ticked() : [widget.get(0) ? 'ON' : 'OFF']),
  });
  let count = 0;
  const show = (): void => {
    const { value, state, label } = spec;
    widget.configure({ state, labelText: spec.type === 'checks' ? label : undefined });
    while (count < items().length) widget.add(`c${count++}`);
    while (count > items().length) widget.delete(--count);
    items().forEach((text, index) => {
      widget.buttonConfigure(index, { text });
      widget.set(index, typeof value === 'boolean' ? value : value.includes(text));
    });
  };
  return { widget, show };
}

function menu(spec: SpecOf<'menu'>, act: Act): Control {
  const widget: OptionMenu = new OptionMenu({ command: () => act(spec, [widget.get()]) });
  const enable = whenChanged(() =>
    spec.items.forEach((item, index) => widget[spec.disabledItems.includes(item) ? 'disable' : 'enable'](index)),
  );
  const show = (): void => {
    widget.configure({ ...labelled(spec), width: typeof spec.w === 'number' ? spec.w : undefined });
    widget.set(spec.items, spec.value ?? '');
    enable(spec.items, spec.disabledItems);
  };
  return { widget, show };
}

function list(spec: SpecOf<'list'>, act: Act): Control {
  const widget: ListBox = new ListBox({
    ...{ vscrollMode: 'dynamic', hscrollMode: 'dynamic', width: Infinity, height: Infinity },
    selectionCommand: () => act(spec, widget.getCurSelection()),
    dblClickCommand() {
      const selected = widget.getCurSelection();
      act(spec, selected.length > 0 ? selected : widget.get('active', 'active'), true);
    },
  });
  const fill = whenChanged(() => {
    const [active, top] = [widget.index('active'), widget.nearest(0)];
    widget.clear();
    widget.insert('end', spec.items);
    widget.activate(active);
    widget.yview(top);
  });
  const show = (): void => {
    const { label, selectMode, items, value, state } = spec;
    widget.configure({ labelText: label, selectMode, state: 'normal' });
    fill(items);
    // Of two equal items, the one that the user picked stays picked.
    if (widget.getCurSelection().join('\n') !== value.join('\n')) {
      const wanted = new Set(value);
      items.forEach((item, index) => widget[wanted.delete(item) ? 'selectionSet' : 'selectionClear'](index));
      const [first] = widget.curSelection();
      if (first !== undefined) widget.activate(first);
      widget.see('active');
    }
    widget.configure({ state });
  };
  return { widget, show };
}

export function controlFor(spec: Exclude<Spec, SpecOf<'tabs' | 'panes'>>, act: Act): Control {
  const command = (name: string, chosen: boolean): void => act(spec, [name], chosen);
  switch (spec.type) {
    case 'label': {
      const widget = new Label(({ width }) =>
        prose(spec.value || (spec.label ?? ''), width)
          .slice(0, 200)
          .map((line) => [styled(plainText(line), styles[spec.style ?? 'plain'])]),
      );
      return { widget, show: () => undefined };
    }
    case 'scroll': {
      const widget = new ScrolledText({});
      const show = (): void => {
        widget.configure({ labelText: spec.label, follow: spec.follow, state: spec.state });
        widget.set(spec.value);
      };
      return { widget, show };
    }
    case 'gauge': {
      const widget = new Gauge({ ...restyled(spec), command: (value) => act(spec, [String(value)]) });
      return { widget, show: () => widget.configure({ ...restyled(spec), ...labelled(spec) }) };
    }
    case 'bars': {
      const widget = new BarChart({ bars: [], command });
      const show = (): void => {
        const { label, value, max, units, state } = spec;
        widget.configure({ labelText: label, bars: spec.bars.map(restyled), picked: value, max, units, state });
      };
      return { widget, show };
    }
    case 'diagram': {
      const widget = new Diagram({ parts: [], command });
      const show = (): void =>
        void widget.configure({ parts: spec.parts.map(restyled), picked: spec.value, state: spec.state });
      return { widget, show };
    }
    case 'button':
    case 'buttons':
      return buttons(spec, act);
    case 'check':
    case 'checks':
      return checks(spec, act);
    case 'text':
      return text(spec, act);
    case 'menu':
      return menu(spec, act);
    case 'list':
      return list(spec, act);
  }
}
