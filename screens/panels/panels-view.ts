import type { Context } from '../../src/commands/core/context.js';
import type { Frame, Panels, Popup } from '../../src/workspace/panels/panels.js';
import type { Target } from '../frame/pointer.js';
import type { Key } from '../terminal/keys.js';
import type { Mouse } from '../terminal/mouse.js';
import { type Line, type Viewport, widthOf } from '../text/line.js';
import { overlaid } from '../widgets/overlay.js';
import { Strip } from '../widgets/strip.js';
import { isClick } from '../widgets/widget.js';
import type { Window } from './border.js';
import { FrameView } from './frame-view.js';
import type { Card } from './help-card.js';
import { PopupView } from './popup.js';

const ICONS_LEFT = 2;
const MAX_ICON_LENGTH = 16;
/** They run commands that should see what has been typed in an entry. */
const LEAVING_KEYS = ['C-k', 'C-s', 'C-p'];

/** The frames and pop-up dialogs that lie over the DISPLAY. The one in front has the keys. */
export class PanelsView {
  readonly panels: Panels;
  /** The user has asked for the command line, which a text entry would otherwise keep from them. */
  standsAside = false;
  private readonly frameViews = new WeakMap<Frame, FrameView>();
  private readonly popupViews = new WeakMap<Popup, PopupView>();

  constructor(
    private readonly context: Context,
    private readonly run: (line: string) => void,
  ) {
    this.panels = context.workspace.panels;
  }

  get popup(): PopupView | undefined {
    const { popup } = this.panels;
    if (popup && !this.popupViews.has(popup)) this.popupViews.set(popup, new PopupView(popup));
    return popup && this.popupViews.get(popup);
  }

  get front(): FrameView | undefined {
    const frame = this.panels.visible.at(-1);
    return frame && this.viewOf(frame);
  }

  get covers(): boolean {
    return (this.popup ?? this.front) !== undefined;
  }

  get busy(): boolean {
    return this.panels.frames.some(({ owner }) => owner?.refresher.running !== undefined);
  }

  get hints(): string[] | undefined {
    const { panels, popup, front } = this;
    if (popup ?? !front) return popup?.hints;
    if (this.standsAside) return ['Type a command', '^E back to the frame'];
    const others = panels.visible.length + panels.icons.length > 1 ? ['^K frames'] : [];
    const save = this.context.terminal?.abilities.xonXoff ? [] : ['^S save'];
    return ['Tab next', 'Esc close', '^E command', ...others, ...save, '^P print', '? help'];
  }

  /** Undefined where `?` is only a character. */
  get help(): Card | undefined {
    const { popup, front } = this;
    return popup?.help ?? (this.standsAside || front?.isTyping ? undefined : front?.help);
  }

  viewOf(frame: Frame): FrameView {
    const view = this.frameViews.get(frame) ?? new FrameView(frame, this.run);
    this.frameViews.set(frame, view);
    return view;
  }

  key(key: Key): boolean {
    const { popup, front } = this;
    if (popup) return popup.key(key);
    if (!front) return false;
    const toggles = key.name === 'C-e' || (key.name === 'escape' && this.standsAside);
    if (!toggles && !this.standsAside && front.key(key)) return true;
    const aside = !this.standsAside;
    if (toggles || LEAVING_KEYS.includes(key.name)) front.blur();
    if (toggles) this.standsAside = aside;
    return toggles;
  }

  /** From the back to the front. */
  windows(display: Viewport, hasKeys: boolean): (Window & Target)[] {
    const { popup, front, standsAside } = this;
    const frames = this.panels.visible.map((frame) => {
      const view = this.viewOf(frame);
      const isFront = view === front && !popup;
      const mouse = (event: Mouse): void => {
        if (popup) return;
        this.standsAside = false;
        if (isFront) view.mouse(event);
        else if (isClick(event)) this.raise(frame);
      };
      return { ...view.draw(display, isFront, isFront && hasKeys && !standsAside), mouse };
    });
    return popup ? [...frames, { ...popup.draw(display, hasKeys), mouse: (event) => popup.mouse(event) }] : frames;
  }

  /** Icons lie on the rule above the display, and so take none of its rows. */
  withIcons(rule: Line): { line: Line; mouse: Target['mouse'] } {
    const { icons, lowered } = this.panels;
    const labels = icons.map(({ look, name }) => [` [${(look.icon || name).slice(0, MAX_ICON_LENGTH)}]`]);
    const hint = lowered.has(this.context.workspace.tab) && icons.some(({ open }) => open) ? 'Esc returns' : '^K opens';
    const strip = new Strip([...labels, [` ${hint} `]], {});
    const [row = []] = strip.lines;
    const mouse = (event: Mouse): void => {
      const frame = icons[strip.indexAt({ x: event.x - ICONS_LEFT, y: 0 })];
      if (frame && isClick(event)) this.raise(frame);
    };
    return { line: icons.length > 0 && widthOf(rule) > ICONS_LEFT ? overlaid(rule, ICONS_LEFT, row) : rule, mouse };
  }

  private raise({ name }: Frame): void {
    this.front?.blur();
    this.run(`FRAME OPEN ${name}`);
  }
}
