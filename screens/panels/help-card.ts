import { type Line, type Viewport, widthOf, wrap } from '../text/line.js';
import { inside, titled, type Window, windowOf } from './border.js';

/** What `?` says of the thing that has the focus. */
export interface Card {
  title: string;
  paragraphs: readonly (string | undefined)[];
}

const MAX_WIDTH = 66;

export function prose(text: string, width: number): Line[] {
  return text.split('\n').flatMap((paragraph) => wrap(paragraph, width).map((line) => [line]));
}

export function cardLines({ paragraphs }: Card, width: number): Line[] {
  return paragraphs.flatMap((text) => (text ? [[], ...prose(text, width)] : [])).slice(1);
}

export function drawCard(card: Card, display: Viewport): Window {
  const room = inside(display);
  const narrow = cardLines(card, Math.min(MAX_WIDTH, room.width));
  const lines = narrow.length <= room.height ? narrow : cardLines(card, room.width).filter(({ length }) => length > 0);
  const width = Math.min(room.width, Math.max(30, ...lines.map(widthOf)));
  const inner = { ...room, width, height: Math.min(room.height, lines.length) };
  const trim = { title: titled(`Help: ${card.title}`), footer: 'Any key goes back', front: true };
  return windowOf({ lines }, inner, trim, 'centre', display);
}
