/** A cell's attributes, packed as blessed packs them: flags << 18 | foreground << 9 | background. */
export type Style = number;

export const DEFAULT_COLOUR = 0x1ff;
export const BOLD = 1 << 18;
export const UNDERLINE = 2 << 18;
export const BLINK = 4 << 18;
export const INVERSE = 8 << 18;

/** Colours are indexes into the terminal's palette. */
export function coloured(foreground: number, background = DEFAULT_COLOUR): Style {
  return (foreground << 9) | background;
}

export const PLAIN = coloured(DEFAULT_COLOUR);

export const foregroundOf = (style: Style): number => (style >> 9) & DEFAULT_COLOUR;
export const backgroundOf = (style: Style): number => style & DEFAULT_COLOUR;
export const withoutColour = (style: Style): Style => style | PLAIN;

/** What the screens mean by their styles. None relies on colour alone, and none is green. */
export const styles = {
  plain: PLAIN,
  strong: PLAIN | BOLD,
  shortest: PLAIN | UNDERLINE,
  selected: PLAIN | INVERSE,
  fault: coloured(1) | BOLD | BLINK,
  warning: coloured(3) | BOLD,
  active: coloured(6) | BOLD,
  data: coloured(6),
} as const;
