// eslint-disable-next-line no-control-regex
const CONTROLS = /[\u0000-\u001f\u007f-\u009f\u200b-\u200f\u2028-\u202e\u2060-\u2069\ufeff]/g;

/** Text from a user or a file, without anything that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(CONTROLS, (control) => ('\t\n'.includes(control) ? ' ' : ''));
}

/** `1 alarm`, `2 alarms`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** `a`, `a or b`, `a, b or c`. */
export function listed(words: readonly string[], conjunction: 'and' | 'or'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1) ?? ''}`;
}

export function shortened(text: string, limit: number): string {
  return text.length > limit ? `${text.slice(0, limit - 3).replace(/[\ud800-\udbff]$/, '')}...` : text;
}

/** Rows of cells as aligned lines. Columns that are empty below their heading are left out. */
export function alignedLines(rows: readonly (readonly string[])[]): string[] {
  const widths = (rows[0] ?? []).map((_, column) => {
    const lengths = rows.map((row) => row[column]?.length ?? 0);
    return lengths.slice(1).some(Boolean) ? lengths.reduce((a, b) => Math.max(a, b)) + 2 : 0;
  });
  const laidOut = (row: readonly string[]): string[] =>
    widths.map((width, column) => (width ? (row[column] ?? '').padEnd(width) : ''));
  return rows.map((row) => laidOut(row).join('').trimEnd());
}
