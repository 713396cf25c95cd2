import { at } from '../../src/common/collections.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { type Line, spaces } from '../text/line.js';
import { Strip } from './strip.js';
import { bracketed, type Drawing, focusable, nextUsable, type Room, type State, stepOf, Widget } from './widget.js';

interface ButtonOptions {
  /** The tag, unless given. */
  text?: string;
  command?: () => unknown;
  state?: State;
  hidden?: boolean;
}

export interface ButtonBoxOptions {
  orient?: 'horizontal' | 'vertical';
  /** Cells on each side of the whole group. */
  padX?: number;
}

interface Button {
  tag: string;
  options: ButtonOptions;
}

const usable = ({ options }: Button): boolean => !options.hidden && options.state !== 'disabled';

/** A row or a column of buttons. The default one has double brackets. */
export class ButtonBox extends Widget<ButtonBoxOptions> {
  override readonly usage =
    'Buttons. The arrows choose one, and Enter or Space presses it. Round brackets mean disabled.';
  private readonly buttons: Button[] = [];
  private preferred: Button | undefined;
  private moved: Button | undefined;
  private pressed: Button | undefined;
  private drawn: { strip: Strip; shown: Button[] } | undefined;

  constructor(options: ButtonBoxOptions = {}) {
    super({ orient: 'horizontal', padX: 0, ...options });
  }

  add(tag: string, options: ButtonOptions = {}): void {
    this.buttons.push({ tag, options: { ...options } });
  }

  buttonConfigure(index: number, changes: ButtonOptions): void {
    Object.assign(at(this.buttons, index).options, changes);
  }

  default(tag: string | undefined): void {
    this.preferred = this.buttons.find((button) => button.tag === tag);
  }

  /** Presses the default button, if there is one that can be pressed. */
  invoke(): void {
    if (this.preferred && usable(this.preferred)) this.preferred.options.command?.();
  }

  /** The tag of the button that Enter would press. */
  get active(): string | undefined {
    return this.current?.tag;
  }

  override get takesFocus(): boolean {
    return this.current !== undefined;
  }

  draw({ focused }: Room): Drawing {
    const { orient, padX = 0 } = this.options;
    const { current } = this;
    const shown = this.buttons.filter(({ options }) => !options.hidden);
    const labels = shown.map((button): Line => {
      const face = bracketed(` ${button.options.text ?? button.tag} `, !usable(button));
      return [
        focusable(button === this.preferred ? bracketed(face, !usable(button)) : face, focused && button === current),
      ];
    });
    const vertical = orient === 'vertical';
    const strip = new Strip(labels, { vertical, gap: vertical ? 0 : 1, x: padX });
    this.drawn = { strip, shown };
    const lines = strip.lines.map((line) => [...line, spaces(padX)]);
    return { lines, cursor: current && strip.starts[shown.indexOf(current)] };
  }

  key(key: Key): boolean {
    const { buttons: all, current } = this;
    const by = stepOf(key, this.options.orient === 'vertical');
    if (!current) return false;
    if (by) this.moved = all[nextUsable(all, all.indexOf(current), by, usable)] ?? current;
    else if (key.name === 'enter' || key.name === ' ') current.options.command?.();
    else return false;
    return true;
  }

  /** A button acts when it is let go, so that sliding off it takes a press back. */
  mouse(event: Mouse): void {
    const under = this.drawn?.shown[this.drawn.strip.indexAt(event)];
    const button = under && usable(under) && (event.button ?? 'left') === 'left' ? under : undefined;
    if (event.kind === 'press') [this.pressed, this.moved] = [button, button ?? this.moved];
    if (event.kind !== 'release') return;
    const { pressed } = this;
    this.pressed = undefined;
    if (button && button === pressed) button.options.command?.();
  }

  override blur(): void {
    this.moved = undefined;
  }

  private get current(): Button | undefined {
    return [this.moved, this.preferred, ...this.buttons].find((button) => button && usable(button));
  }
}
