// Shows a page's links, and finds the one under the mouse.
import type { Point } from '../../src/common/geometry.js';
import { TOPIC_WORD } from '../../src/help/pages.js';
import type { Linked } from '../../src/help/results.js';
import { type Line, plainText, type Span, styled, styleOf, type Viewport } from '../text/line.js';
import { styles } from '../text/style.js';

export function linkSpan(topic: string, { selected }: Linked): Span {
  return styled(topic, topic === selected ? styles.selected : styles.shortest);
}

/** Underlines the links in a line's plain text. */
export function withLinks(line: Line, linked: Linked): Line {
  const words = new RegExp(`(${TOPIC_WORD.source})`);
  return line.flatMap((span) =>
    typeof span === 'string'
      ? span.split(words).map((part) => (linked.links.includes(part) ? linkSpan(part, linked) : part))
      : [span],
  );
}

/** A heading and its body. If the chosen link would be out of sight, the screenfuls before it are folded away. */
export function framed(heading: Line, body: readonly Line[], { height }: Viewport): Line[] {
  const row = body.findIndex((line) => line.some((span) => styleOf(span) === styles.selected));
  if (row < height - 1) return [heading, ...body];
  const screenful = Math.max(1, height - 2);
  const folded = Math.min(row - (row % screenful), body.length - screenful);
  return [heading, [` (${folded} lines above: Shift-Tab goes up)`], ...body.slice(folded)];
}

export function linkAt(lines: readonly Line[], { x, y }: Point, { links }: Linked): string | undefined {
  const words = [...plainText(lines[y] ?? []).matchAll(TOPIC_WORD)];
  return words.find(({ 0: word, index }) => x >= index && x < index + word.length && links.includes(word))?.[0];
}
