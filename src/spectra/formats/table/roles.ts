/** What a column holds, by its heading. A `derived` one, such as a rate, is passed over when there are counts. */
export type Role = 'channel' | 'energy' | 'counts' | 'error' | 'derived' | 'other';

/** The first that matches decides, so "counts per keV" are counts and "error of counts" is an error. */
const PATTERNS: readonly [Role, RegExp][] = [
  ['energy', /^calibrated \(/],
  ['error', /\b(err(ors?|eurs?)?|sigma|unc|uncert\w*|std|stdev|stddev|sd|fehler|d[nyxe])\b|σ|±|\+\/-/],
  ['derived', /\b(cps|cpm|rate|roi|flags?)\b/],
  ['counts', /\b(counts?|cnts?|cts|data|contents?|intensity|impulse|coups|cuentas|conteggi|yield)\b|^[ny]$/],
  ['energy', /\b(energ\w*|[km]?ev)\b|^[eé]$|[é\ufffd]nergie/],
  ['channel', /^(mca |adc )?(ch|chn|chan|channels?|bins?|kanal|canal|canale|adc)\b(?! *\d)/],
];

/** A table that was saved as Windows-1252 has U+FFFD for both ± and °. Only the words beside it tell them apart. */
const LOST_PLUS_MINUS = /^\ufffd(?!\p{L})|(?<!(?:angle|winkel|theta|phi|temp).*)(?<=\s)\ufffd$/iu;

export function wordsOfHeading(heading: string): string {
  return heading
    .trim()
    .replace(LOST_PLUS_MINUS, '±')
    .replace(/(?<=[a-z]{2})(?=[A-Z][a-z]{2})|_/g, ' ')
    .toLowerCase()
    .trim();
}

export function roleOf(heading: string): Role {
  const words = wordsOfHeading(heading.slice(0, 200));
  return PATTERNS.find(([, pattern]) => pattern.test(words))?.[0] ?? 'other';
}

/** The unit in `Energy (keV)`, `time [s]` or `E/MeV`. */
export function unitOf(heading: string): string | undefined {
  const words = heading.slice(0, 200).replaceAll('_', ' ');
  return /\b[kmg]?ev\b/i.exec(words)?.[0] ?? /[([]([^()[\]]+)[)\]]/.exec(words)?.[1];
}
