import type { Popup } from '../../src/workspace/panels/panels.js';
import type { Key } from '../terminal/keys.js';
import { type Mouse, seenFrom } from '../terminal/mouse.js';
import { type Line, plainText, type Viewport, widthOf } from '../text/line.js';
import { textWidth } from '../text/width.js';
import { ButtonBox } from '../widgets/button-box.js';
import { ScrolledText } from '../widgets/scrolled-text.js';
import { INSET, inside, titled, type Window, windowOf } from './border.js';
import { type Card, prose } from './help-card.js';

const FOR_BUTTONS = new Map([
  ...['left', 'right', 'enter', ' '].map((name) => [name, name] as const),
  ['tab', 'right'],
  ['S-tab', 'left'],
]);

const DOWNWARDS = new Map([
  ['left', 'up'],
  ['right', 'down'],
]);

/** A script's dialog. Like a question, it is answered directly and not by a command. */
export class PopupView {
  readonly hints = ['left/right button', 'Enter press', 'Esc cancel', '^C stop', 'F1-F4 tab', '? help'];
  private readonly buttons = new ButtonBox();
  private readonly overflow = new ScrolledText({});
  private buttonsTop = 0;

  constructor(private readonly popup: Popup) {
    popup.buttons.forEach((text, index) => this.buttons.add(`b${index}`, { text, command: () => popup.answer(index) }));
    this.buttons.default(`b${popup.preferred}`);
  }

  get help(): Card {
    const waiting = 'A script waits for your answer. Esc cancels, and Ctrl-C stops the script.';
    const meanwhile = 'Meanwhile you can type commands, and use the other tabs.';
    return { title: 'a dialog', paragraphs: [`${waiting} ${meanwhile}`, this.buttons.usage] };
  }

  /** For a printing terminal. */
  get inputLine(): string {
    const { buttons, preferred } = this.popup;
    const choices = buttons.map((text, index) => `${index + 1} ${text}${index === preferred ? ' (Enter)' : ''}`);
    return `${choices.join(', ')}? `;
  }

  printed(width: number): Line[] {
    return prose(`${this.popup.title}: ${this.popup.text}`, width);
  }

  /** A printing terminal answers by number, and any other key is ignored. */
  keyInLineMode({ name }: Key): void {
    const { answer, buttons, preferred } = this.popup;
    const button = name === 'enter' ? preferred : Number(name) - 1;
    if (name === 'escape') answer(-1);
    else if (buttons[button] !== undefined) answer(button);
  }

  key(key: Key): boolean {
    const name = FOR_BUTTONS.get(key.name);
    if (key.name === 'escape') this.popup.answer(-1);
    else if (name === undefined) return this.overflow.key(key);
    else this.buttons.key({ name: this.buttons.cget('orient') === 'vertical' ? (DOWNWARDS.get(name) ?? name) : name });
    return true;
  }

  mouse(event: Mouse): void {
    if (event.by) this.overflow.mouse(event);
    else this.buttons.mouse(seenFrom(event, { left: INSET.left, top: INSET.top + this.buttonsTop }));
  }

  draw(display: Viewport, focused: boolean): Window {
    const { title, text } = this.popup;
    const room = { ...inside(display), focused };
    this.buttons.configure({ orient: 'horizontal' });
    if (widthOf(this.buttons.draw(room).lines[0] ?? []) > room.width) this.buttons.configure({ orient: 'vertical' });
    const buttons = this.buttons.draw(room);
    let words = prose(text, Math.min(this.popup.width, room.width - 1));
    const width = Math.min(
      room.width,
      Math.max(textWidth(title) + 2, ...[...words, ...buttons.lines].map(widthOf)) + 1,
    );
    const height = Math.max(1, room.height - buttons.lines.length - 1);
    if (words.length > height) {
      this.overflow.set(words.map(plainText).join('\n'));
      words = this.overflow.draw({ ...room, width, height, focused: false }).lines;
    }
    this.buttonsTop = words.length + 1;
    const lines = [...words, [], ...buttons.lines];
    const cursor = buttons.cursor && { x: buttons.cursor.x, y: buttons.cursor.y + this.buttonsTop };
    const inner = { ...room, width, height: Math.min(room.height, lines.length) };
    return windowOf({ lines, cursor }, inner, { title: titled(title), front: true }, 'centre', display);
  }
}
