import { clickLine } from '../../src/commands/panels/click.js';
import type { Frame } from '../../src/workspace/panels/panels.js';
import type { Spec } from '../../src/workspace/panels/specs.js';
import { allWidgets, widgetNamed } from '../../src/workspace/panels/tree.js';
import type { Key } from '../terminal/keys.js';
import { type Mouse, seenFrom } from '../terminal/mouse.js';
import { type Line, styled, type Viewport, widthOf } from '../text/line.js';
import { styles } from '../text/style.js';
import { ButtonBox } from '../widgets/button-box.js';
import { Container } from '../widgets/container.js';
import { Dialog } from '../widgets/dialog.js';
import { TextEntry } from '../widgets/text-entry.js';
import { isClick, type Widget } from '../widgets/widget.js';
import { CLOSE_BOX, INSET, inside, titled, type Window, windowOf } from './border.js';
import type { Card } from './help-card.js';
import { WidgetTree } from './widget-tree.js';

const MIN_COLUMNS = 12;

/** A script's frame. It keeps only the focus and the scrolling: all else that the user does is a command. */
export class FrameView {
  private readonly tree: WidgetTree;
  private readonly dialog: Dialog;
  private drawn: Window | undefined;
  /** A frame that fits its contents never narrows, so that it does not twitch as they change. */
  private widest = MIN_COLUMNS;

  constructor(
    private readonly frame: Frame,
    private readonly run: (line: string) => void,
  ) {
    this.tree = new WidgetTree(frame.rows, (spec, values, chosen) =>
      run(clickLine(frame.name, spec.name ?? '', values, chosen)),
    );
    this.dialog = new Dialog({ rows: [[this.tree.root]], onCancel: () => this.close() });
    this.tree.show();
  }

  get focus(): Widget {
    return this.dialog.innermost;
  }

  get isTyping(): boolean {
    const { focus } = this;
    return focus instanceof TextEntry && focus.edited;
  }

  /** The innermost description on the way to the focus. */
  get focusedSpec(): Spec | undefined {
    let found: Spec | undefined;
    for (let widget = this.dialog.focused; widget; widget = widget instanceof Container ? widget.focused : undefined)
      for (const [spec, control] of this.tree.controls) if (control.widget === widget) found = spec;
    const { focus } = this;
    return focus instanceof ButtonBox ? widgetNamed(this.frame.rows, focus.active ?? '') : found;
  }

  get help(): Card {
    const { name, look } = this.frame;
    const spec = this.focusedSpec;
    const value = spec?.type === 'button' ? '' : ' value';
    const command = spec?.name && spec.type !== 'scroll' ? ` As a command: CLICK ${name} ${spec.name}${value}` : '';
    return {
      title: spec?.label || (spec?.name ?? name),
      paragraphs: [spec?.help, this.focus.usage + command, look.help, 'HELP FRAMES has the keys of every frame.'],
    };
  }

  key(key: Key): boolean {
    this.tree.show();
    if (this.dialog.key(key)) return true;
    if (key.name !== 'enter') return false;
    const box = allWidgets(this.frame.rows).find((spec) => spec.type === 'buttons' && spec.default && !spec.hidden);
    const widget = box && this.tree.controls.get(box)?.widget;
    if (widget instanceof ButtonBox) widget.invoke();
    return true;
  }

  /** The title bar is dragged to move the frame. */
  mouse(event: Mouse): void {
    const { drawn } = this;
    const { from, kind } = event;
    if (!drawn) return;
    const boxLeft = drawn.width - INSET.left - CLOSE_BOX.length;
    if ((from ?? event).y > 0) this.dialog.mouse(seenFrom(event, INSET));
    else if (isClick(event) && event.x >= boxLeft) this.close();
    else if (kind === 'release' && from && from.x < boxLeft && (from.x !== event.x || event.y !== 0)) {
      const [x, y] = [Math.max(0, drawn.left + event.x - from.x), Math.max(0, drawn.top + event.y)];
      this.run(`FRAME MOVE ${this.frame.name} x=${x} y=${y}`);
    }
  }

  /** Commits what has been typed, as the user has turned to something else. */
  blur(): void {
    this.dialog.blur();
  }

  draw(display: Viewport, front: boolean, focused: boolean): Window {
    const { look, name, owner, place, cutsFooter } = this.frame;
    const { w, h, footer = '' } = look;
    const room = inside(display);
    const most = (asked: typeof w, all: number): number => (typeof asked === 'number' ? Math.min(asked, all) : all);
    const [width, height] = [most(w, room.width), most(h, room.height)];
    this.tree.show();
    const contents = this.dialog.draw({ ...room, width, height, focused });
    const trouble = owner?.refresher.trouble;
    const title = [...titled(look.title || name), ...(trouble ? [styled(` (${trouble})`, styles.warning)] : [])];
    const trims = [widthOf(title) + CLOSE_BOX.length + 3, cutsFooter ? 0 : footer.length + 2];
    this.widest = Math.min(width, Math.max(this.widest, ...trims, ...contents.lines.map(widthOf)));
    const inner = { ...room, width: w ? width : this.widest, height: h ? height : contents.lines.length };
    return (this.drawn = windowOf(contents, inner, { title, footer, front, closeBox: true }, place, display));
  }

  /** All that a widget holds, and not only the part in view. */
  linesOf(spec: Spec, viewport: Viewport): Line[] {
    if (spec.type === 'list') return spec.items.map((item) => [item]);
    if (spec.type === 'scroll' || spec.type === 'text') return spec.value.split(/\r?\n/).map((line) => [line]);
    this.tree.show();
    const height = spec.type === 'diagram' ? Infinity : inside(viewport).height;
    const width = spec.type === 'diagram' ? Infinity : inside(viewport).width;
    const widget = this.tree.controls.get(spec)?.widget;
    return widget?.draw({ ...viewport, width, height, focused: false }).lines ?? [[spec.label ?? spec.name ?? '']];
  }

  private close(): void {
    this.run(`FRAME CLOSE ${this.frame.name}`);
  }
}
