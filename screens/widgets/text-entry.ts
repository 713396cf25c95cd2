import { clamp } from '../../src/common/collections.js';
import { MAX_LINE_LENGTH } from '../../src/common/command-words.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { styled } from '../text/line.js';
import { styles } from '../text/style.js';
import { padToWidth, sliceColumns, textWidth } from '../text/width.js';
import { LineEditor } from './line-editor.js';
import { type Drawing, isClick, type Labelled, labelOf, type Room, type State, Widget } from './widget.js';

export interface TextEntryOptions extends Labelled {
  /** In characters. Without it, the entry takes what room there is. */
  width?: number;
  /** Arrows at both ends, which slide a text that is too long. */
  shifters?: boolean;
  readOnly?: boolean;
  state?: State;
  /** Follows Enter, and also the loss of the focus if something was typed that Enter has not seen. */
  command?: (text: string) => void;
}

/** The MIDAS text widget: a label, and a line to type in. */
export class TextEntry extends Widget<TextEntryOptions> {
  override readonly usage =
    'A text entry. What you type takes effect when you press Enter or leave the field. Esc takes it back.';
  private readonly editor = new LineEditor(MAX_LINE_LENGTH);
  private committed = '';
  private drawn = { start: 0, width: 1 };

  constructor({ value = '', ...options }: TextEntryOptions & { value?: string } = {}) {
    super(options);
    this.set(value);
  }

  get(): string {
    return this.editor.text;
  }

  /** Calls nothing. */
  set(text: string): void {
    if (text !== this.editor.text) this.editor.set(text);
    this.committed = this.editor.text;
  }

  get edited(): boolean {
    return this.editor.text !== this.committed;
  }

  draw(room: Room): Drawing {
    const { text, column: cursor } = this.editor;
    const label = labelOf(this.options);
    const width = clamp(this.options.width ?? Infinity, 1, room.width - textWidth(label) - 2);
    const wanted = room.focused ? clamp(this.drawn.start, cursor - width + 1, cursor) : this.drawn.start;
    const start = clamp(wanted, 0, Math.max(0, textWidth(text) - width + 1));
    this.drawn = { start, width };
    const [open = '', close = ''] = this.options.shifters ? '<>' : this.locked ? '()' : '[]';
    const shown = styled(
      padToWidth(sliceColumns(text, start, start + width), width),
      room.focused ? styles.selected : styles.plain,
    );
    return { lines: [[label, open, shown, close]], cursor: { x: textWidth(label) + 1 + cursor - start, y: 0 } };
  }

  key(key: Key): boolean {
    if (this.disabled) return false;
    if (this.locked) return ['left', 'right', 'home', 'end'].includes(key.name) && this.editor.edit(key);
    if (key.name === 'enter') this.commit();
    else if (key.name === 'escape' && this.edited) this.set(this.committed);
    else return this.editor.edit(key);
    return true;
  }

  mouse(event: Mouse): void {
    if (this.disabled || !isClick(event)) return;
    const { editor, drawn } = this;
    const column = event.x - textWidth(labelOf(this.options)) - 1;
    if (column >= 0 && column < drawn.width) {
      editor.column = drawn.start + column;
      return;
    }
    if (!this.options.shifters || (column !== -1 && column !== drawn.width)) return;
    const furthest = Math.max(0, textWidth(editor.text) - drawn.width + 1);
    drawn.start = clamp(drawn.start + Math.sign(column) * Math.ceil(drawn.width / 2), 0, furthest);
    editor.column = clamp(editor.column, drawn.start, drawn.start + drawn.width - 1);
  }

  override blur(): void {
    if (this.edited) this.commit();
  }

  private get locked(): boolean {
    return this.disabled || this.options.readOnly === true;
  }

  private commit(): void {
    this.committed = this.editor.text;
    this.options.command?.(this.committed);
  }
}
