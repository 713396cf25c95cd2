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

function buttons(spec: SpecOf<'buttons' | 'button'>, act: Act): Control {
  const [all, orient] = spec.type === 'buttons' ? [spec.buttons, spec.orient] : [[spec]];
  const widget = new ButtonBox({ orient: orient ?? 'horizontal' });
  for (const button of all) widget.add(button.name, { command: () => act(button, []) });
  const show = (): void => {
    widget.default(all.find(({ name }) => spec.type === 'buttons' && sameName(spec.default, name))?.name);
    all.forEach(({ label, state, hidden }, index) =>
      widget.buttonConfigure(index, { text: label, hidden, state: spec.state === 'disabled' ? spec.state : state }),
    );
  };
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

  const show = (): void => {
    const { value, state, label } = spec;
    widget.configure({ state, labelText: spec.type === 'checks' ? label : undefined });
    widget.set(items().map((text) => ({ text, selected: typeof value === 'boolean' ? value : value.includes(text) })));
  };
  return { widget, show };
}

function menu(spec: SpecOf<'menu'>, act: Act): Control {
  const widget: OptionMenu = new OptionMenu({ command: () => act(spec, [widget.get()]) });
  const show = (): void => {
    widget.configure({ ...labelled(spec), width: typeof spec.w === 'number' ? spec.w : undefined });
    widget.set(spec.items, spec.value ?? '', spec.disabledItems);
  };
  return { widget, show };
}

function list(spec: SpecOf<'list'>, act: Act): Control {
  const widget: ListBox = new ListBox({
    ...{ vscrollMode: 'dynamic', hscrollMode: 'dynamic', width: Infinity, height: Infinity },
    selectionCommand: () => act(spec, widget.getCurSelection()),
    dblClickCommand() {
      const selected = widget.getCurSelection();
      act(spec, selected.length > 0 ? selected : spec.items.slice(widget.active, widget.active + 1), true);
    },
  });
  let shown: readonly string[] = [];
  const show = (): void => {
    const { label, selectMode, items, value, state } = spec;
    widget.configure({ labelText: label, selectMode, state });
    if (items !== shown) widget.setItems((shown = items));
    // Of two equal items, the one that the user picked stays picked.
    if (widget.getCurSelection().join('\n') !== value.join('\n')) {
      const wanted = new Set(value);
      widget.setSelection((item) => wanted.delete(item));
      widget.activate(widget.curSelection()[0] ?? widget.active);
      widget.see(widget.active);
    }
    if (spec.see !== undefined) widget.see(spec.see);
    delete spec.see;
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
