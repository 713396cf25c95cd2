import { clamp } from '../../src/common/collections.js';
import type { Mouse } from '../terminal/mouse.js';

export type ScrollMode = 'static' | 'dynamic' | 'none';

const GLYPHS = {
  vertical: { ascii: '^:#v', unicode: '^░█v' },
  horizontal: { ascii: '<.#>', unicode: '<░█>' },
};

/** The part of a length that is in view, and the bar that shows and moves it. The bar is as long as the view. */
export class ScrollBar {
  total = 0;
  private wanted = 0;
  /** Where on the slider the mouse holds it. */
  private grip: number | undefined;

  constructor(
    private readonly orient: keyof typeof GLYPHS,
    public visible: number,
  ) {}

  get first(): number {
    return clamp(this.wanted, 0, this.furthest);
  }

  set first(place: number) {
    this.wanted = clamp(Math.round(place), 0, this.furthest);
  }

  get page(): number {
    return Math.max(1, this.visible - 2);
  }

  see(place: number): void {
    this.first = clamp(this.first, place - this.visible + 1, place);
  }

  /** One character for each cell. */
  draw(unicode: boolean): string {
    const [back = '', trough = '', slider = '', on = ''] = GLYPHS[this.orient][unicode ? 'unicode' : 'ascii'];
    const { track, start, size } = this.slider;
    return (back + trough.repeat(start) + slider.repeat(size) + trough.repeat(track - start - size) + on).slice(
      0,
      this.visible,
    );
  }

  /** The ends move by one, the trough by a page, and the slider can be dragged. */
  mouse(event: Mouse): void {
    const { track, start, size } = this.slider;
    const place = (this.orient === 'vertical' ? event.y : event.x) - 1;
    if (event.kind === 'press') {
      this.grip = place >= start && place < start + size ? place - start : undefined;
      if (this.grip === undefined)
        this.first += (place < start ? -1 : 1) * (place < 0 || place >= track ? 1 : this.page);
    } else if (this.grip !== undefined && place - this.grip !== start) {
      this.first = ((place - this.grip) / Math.max(1, track - size)) * this.furthest;
    }
  }

  private get furthest(): number {
    return Math.max(0, this.total - this.visible);
  }

  private get slider(): { track: number; start: number; size: number } {
    const track = Math.max(0, this.visible - 2);
    const size = Math.min(track, Math.max(1, Math.floor((track * this.visible) / Math.max(1, this.total))));
    return { track, size, start: Math.round(((track - size) * this.first) / Math.max(1, this.furthest)) };
  }
}
