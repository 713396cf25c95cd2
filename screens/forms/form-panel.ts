import { clamp } from '../../src/common/collections.js';
import { type Field, type Form, lineForChange } from '../../src/syntax/form.js';
import type { Outcome } from '../../src/syntax/outcome.js';
import type { Card } from '../panels/help-card.js';
import type { Key } from '../terminal/keys.js';
import { type Mouse, seenFrom } from '../terminal/mouse.js';
import { fit, type Line, styled, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';
import { ButtonBox } from '../widgets/button-box.js';
import { CheckBox } from '../widgets/check-box.js';
import { Dialog } from '../widgets/dialog.js';
import { ListBox } from '../widgets/list-box.js';
import { OptionMenu } from '../widgets/option-menu.js';
import { TextEntry } from '../widgets/text-entry.js';
import { type Drawing, Label, type Widget } from '../widgets/widget.js';

interface Control {
  widget: Widget<{ state?: 'normal' | 'disabled' }>;
  /** Shows the field's value, and runs nothing. */
  show: (field: Field) => void;
}

const LIST_ROWS = 5;
const ENTRY_COLUMNS = 12;
const BORDER_COLUMNS = 2;

const choicesOf = (field: Field): readonly string[] => ('choices' in field ? field.choices : []);

function controlFor(first: Field, labelWidth: number, change: (value: Field['value']) => void): Control {
  const labelText = first.label;
  switch (first.kind) {
    case 'check': {
      const widget: CheckBox = new CheckBox({ command: () => change(widget.get(0)) });

      return { widget, show: ({ value }) => widget.set([{ text: labelText, selected: value === true }]) };
    }
    case 'menu': {
      const widget: OptionMenu = new OptionMenu({ labelText, labelWidth, command: () => change(widget.get()) });
      return { widget, show: (field) => widget.set(choicesOf(field), String(field.value)) };
    }
    case 'text': {
      const widget = new TextEntry({ labelText, labelWidth, command: change });
      return { widget, show: ({ value }) => widget.edited || widget.set(String(value)) };
    }
    case 'list': {
      const widget: ListBox = new ListBox({
        labelText,
        selectMode: first.several ? 'multiple' : 'single',
        vscrollMode: 'dynamic',
        hscrollMode: 'none',
        height: 1 + clamp(first.choices.length, 1, LIST_ROWS),
        selectionCommand: () => change(widget.getCurSelection()),
      });
      widget.setItems(first.choices);
      return { widget, show: ({ value }) => widget.setSelection((choice) => [value].flat().includes(choice)) };
    }
  }
}

/** A command's form, as widgets beside the display. Each change runs a command, and the panel then shows what came of it. */
export class Panel {
  private form: Form;
  private shape = '';
  private controls: Control[] = [];
  private readonly dialog: Dialog;

  constructor(
    form: Form,
    private refreshForm: Outcome['refreshForm'],
    private readonly host: { run: (line: string) => void; close: () => void },
  ) {
    this.form = form;
    this.dialog = new Dialog({ rows: [], onCancel: host.close });
    this.show(form, refreshForm);
  }

  readonly hints = ['Tab field', 'Space change', 'Esc close'];

  get focus(): Widget {
    return this.dialog.innermost;
  }

  /** Undefined while text is being typed. */
  get help(): Card | undefined {
    const { focus } = this;
    if (focus instanceof TextEntry && focus.edited) return undefined;
    const field = this.form.fields[this.controls.findIndex(({ widget }) => widget === focus)];
    const [name] = field?.command.split(' ') ?? [];
    const command =
      field && `A change runs ${field.command.replace('{}', 'value')}, which HELP ${name ?? ''} explains.`;
    const leaving = 'Tab goes to the next field, and Esc closes the panel. HELP PANELS has all the keys.';
    return { title: field?.label ?? this.form.title, paragraphs: [focus.usage, command, leaving] };
  }

  /** The widgets, and so the focus, are kept for as long as the fields are the same ones. */
  show(form: Form, refreshForm: Outcome['refreshForm']): void {
    [this.form, this.refreshForm] = [form, refreshForm];
    const shape = JSON.stringify(
      form.fields.map((field) => [field.kind, field.label, field.kind === 'list' && field.choices]),
    );
    if (shape !== this.shape) this.build();
    this.shape = shape;
    form.fields.forEach((field, index) => {
      this.controls[index]?.show(field);
      this.controls[index]?.widget.configure({ state: field.disabled ? 'disabled' : 'normal' });
    });
  }

  /** Brings the values up to date, or closes a panel whose subject has gone. */
  follow(): void {
    const form = this.refreshForm?.();
    if (form) this.show(form, this.refreshForm);
    else if (this.refreshForm) this.host.close();
  }

  /** It leaves the display at least half of the width. */
  widthWithin(width: number): number {
    const needs = this.form.fields.map((field) => {
      const longest = Math.max(
        field.kind === 'text' ? ENTRY_COLUMNS : 0,
        ...choicesOf(field).map(({ length }) => length),
      );
      return field.kind === 'check' ? field.label.length + 4 : this.labelWidth + longest + 4;
    });
    return Math.min(width >> 1, Math.max(this.form.title.length, 16, ...needs) + BORDER_COLUMNS + 1);
  }

  draw(viewport: Viewport, focused: boolean): Drawing {
    const width = viewport.width - BORDER_COLUMNS - 1;
    const { lines, cursor } = this.dialog.draw({ ...viewport, width, focused });
    const border = viewport.unicode ? '│ ' : '| ';
    return {
      lines: Array.from({ length: viewport.height }, (_, y): Line => [border, ...fit(lines[y] ?? [], width)]),
      cursor: cursor && { x: cursor.x + BORDER_COLUMNS, y: cursor.y },
    };
  }

  /** Keys that no widget wants go on to the display and the command line. */
  key(key: Key): boolean {
    return this.dialog.key(key);
  }

  mouse(event: Mouse): void {
    this.dialog.mouse(seenFrom(event, { left: BORDER_COLUMNS, top: 0 }));
  }

  /** Commits what has been typed, as the user has turned to something else. */
  blur(): void {
    this.dialog.blur();
  }

  private get labelWidth(): number {
    return (
      1 +
      Math.max(
        0,
        ...this.form.fields.filter(({ kind }) => kind === 'menu' || kind === 'text').map(({ label }) => label.length),
      )
    );
  }

  private build(): void {
    this.controls = this.form.fields.map((field, index) =>
      controlFor(field, this.labelWidth, (value) =>
        this.host.run(lineForChange(this.form.fields[index] ?? field, value)),
      ),
    );
    const buttons = new ButtonBox();
    buttons.add('Close', { command: this.host.close });
    buttons.default('Close');
    const title = new Label(() => [[styled(this.form.title, styles.strong)]]);
    this.dialog.configure({
      rows: [title, ...this.controls.map(({ widget }) => widget), buttons].map((widget) => [widget]),
    });
  }
}
