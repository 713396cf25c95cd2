import { createRequire } from 'node:module';
import { type Span, styled } from '../text/line.js';
import { styles } from '../text/style.js';

type Sparkline = (values: number[], range: { min: number; max: number }) => string;

const ASCII_STEPS = '_.,-=+*#';
const TOP_STEP = ASCII_STEPS.length - 1;
let inBlocks: Sparkline | undefined;

/** blessed-contrib's widget needs a live screen, which a view has not, so this takes the function inside the widget. */
function loadSparkline(): Sparkline {
  const widget = createRequire(import.meta.url).resolve('blessed-contrib/lib/widget/sparkline.js');
  return createRequire(widget)('sparkline') as Sparkline;
}

/** The latest values, ending at the right. The scale starts at zero, and only zero is on the lowest step. */
export function sparkline(history: readonly number[], width: number, unicode: boolean): Span {
  const shown = width > 0 ? history.slice(-width) : [];
  const top = Math.max(...shown);
  const steps = shown.map((value) => (value > 0 ? Math.max(1, Math.round((TOP_STEP * value) / top)) : 0));
  const text = unicode
    ? (inBlocks ??= loadSparkline())(steps, { min: 0, max: TOP_STEP })
    : steps.map((step) => ASCII_STEPS.charAt(step)).join('');
  return styled(text.padStart(width), styles.data);
}

/** In at most four characters: 987, 3.3k, 22k, 105k, 1.2M. */
export function brief(value: number): string {
  let [scaled, prefix] = [value, 0];
  for (; scaled >= 999.5; prefix++) scaled /= 1000;
  const digits = scaled < 9.95 && (prefix > 0 || !Number.isInteger(scaled)) ? 1 : 0;
  return scaled.toFixed(digits) + ' kMGTP'.charAt(prefix).trim();
}

/** A count that ought to be 0. */
export function loss(count: number, after = ''): Span {
  return styled(brief(count) + after, count > 0 ? styles.warning : styles.plain);
}
