/**
 * What a column holds, by its heading. `x` is any other quantity that things are measured against. A `derived` one,
 * such as a rate, is passed over when there are counts.
 */
export type Role = 'channel' | 'energy' | 'x' | 'counts' | 'error' | 'derived' | 'other';

/** The first that matches decides, so "counts per keV" are counts and "error of counts" is an error. */
const PATTERNS: readonly [Role, RegExp][] = [
  ['energy', /^calibrated( \d+)? \(/],
  ['x', /^x:/],
  ['counts', /^y:/],
  [
    'error',
    /\b(err(ors?|eurs?|ore)?|sigma|unc|[iu]ncert\w*|std|stdev|stddev|stderr|sd|sem|\w*fehler|unsicherheit|d[nyxe]|[xy]err(or)?)\b|σ|±|\+\/-|погрешн|ошибк|误差|誤差/,
  ],
  ['derived', /\b(cps|cpm|rate|roi|flags?)\b/],
  [
    'counts',
    /\b(counts?|cnts?|cts|events|data|contents?|intensity|impulse|coups|cuentas|conteggi|yield)\b|^[ny](\.\d+| ?[([].*)?$|отсч[её]т|импульс|计数|カウント/,
  ],
  [
    'energy',
    /\b(energ\w*|[km]?ev)\b|^[eé]( ?(γ|g|gamma|[km]ev))?(\.\d+)?$|[é\ufffd]nergie|энерг|[км]эв|能量|エネルギー/,
  ],
  [
    'channel',
    /^(mca |adc )?(ch|chn|chan|channels?|bins?|kanal|canal|canale|adc)\b(?! *\d)|^канал(?! *\d)|道址|チャンネル/,
  ],
  ['x', /^([xt](\.\d+)?|time|zeit|angle|winkel|theta|θ|distance|thickness)( ?[([/].*)?$/],
];

/** A table that was saved as Windows-1252 has U+FFFD for both ± and °. Only the words beside it tell them apart. */
const LOST_PLUS_MINUS = /^\ufffd(?!\p{L})|(?<!(?:angle|winkel|theta|phi|temp).*)(?<=\s)\ufffd$/iu;

export function wordsOfHeading(heading: string): string {
  return heading
    .slice(0, 200)
    .trim()
    .replace(LOST_PLUS_MINUS, '±')
    .replace(/(?<=[a-z]{2})(?=[A-Z][a-z]{2})|_/g, ' ')
    .toLowerCase()
    .trim();
}

export function roleOf(heading: string): Role {
  const words = wordsOfHeading(heading);
  return PATTERNS.find(([, pattern]) => pattern.test(words))?.[0] ?? 'other';
}

/** The unit in `Energy (keV)`, `time [s]`, `E/MeV` or `EkeV`. */
export function unitOf(heading: string): string | undefined {
  const words = heading.slice(0, 200).replaceAll('_', ' ').replace(/кэв/i, 'keV').replace(/мэв/i, 'MeV');
  return /(?:\b|(?<=^e|energ(?:y|ie|ia)))[kmg]?ev\b/i.exec(words)?.[0] ?? /[([]([^()[\]]+)[)\]]/.exec(words)?.[1];
}

/** What pandas, R and spreadsheets call a column that has no name, which says no more than no heading would. */
export function isAutomatic(heading: string): boolean {
  return (
    /^(|(col(umn)?|spalte|colonne|field|var|series) ?_?\d+|[VX]\d+|\d+|unnamed: \d+|\.{3}\d+)$/i.test(heading) &&
    !/^x\d$/.test(heading)
  );
}

/** The name of a quantity without its unit, for telling which one an error belongs to. */
export function bareName(heading: string): string {
  return wordsOfHeading(heading)
    .replace(/(?<=\S) ?[([][^()[\]]*[)\]]$/, '')
    .replace(/[^\p{L}\d]/gu, '');
}

/** Whether a heading such as `dW`, `ΔW`, `u(W)` or `W_err` names the error of another. */
export function namesErrorOf(heading: string, other: string): boolean {
  const name = bareName(other);
  const spellings = [bareName(heading), wordsOfHeading(heading).replace(/[^\p{L}\d]/gu, '')];
  const forms = [
    ...['d', 'δ', 'delta', 'σ', 'sigma', 'sig', 's', 'u', 'e', 'err', 'error', 'errorof', 'unc'].map(
      (mark) => mark + name,
    ),
    ...['err', 'error', 'unc', 'uncertainty', 'sigma', 'sd', 'std'].map((mark) => name + mark),
  ];
  return name !== '' && spellings.some((spelling) => forms.includes(spelling));
}

/** Whether the heading of an error, such as `Error T` or `sigma_temp`, has the start of another, such as `Temperature`. */
export function abbreviatesErrorOf(heading: string, other: string): boolean {
  const words = wordsOfHeading(heading).split(/[^\p{L}\d]+/u);
  const [own, more] = words.filter((word) => !/^(|in|of|on)$/.test(word) && roleOf(word) !== 'error');
  const isUnit = own === unitOf(heading)?.toLowerCase();
  return own !== undefined && more === undefined && !isUnit && bareName(other).startsWith(own);
}
