// Values as text.

const MAX_SHOWN = 100;
const MAX_DEPTH = 4;

/** As JavaScript would write it, cut short where it is long or deep. */
export function inspect(value: unknown, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return `[function ${value.name}]`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Error || value instanceof RegExp) return String(value);
  if (value instanceof Date) return value.toJSON();
  if (depth >= MAX_DEPTH) return '...';
  if (value instanceof Map || value instanceof Set) return inspect([...value], depth);
  const some = <T>(all: ArrayLike<T>, word: (each: T) => string): string => {
    const first = Array.from({ length: Math.min(all.length, MAX_SHOWN) }, (_, index) => word(all[index] as T));
    return [...first, ...(all.length > MAX_SHOWN ? [`... ${all.length - MAX_SHOWN} more`] : [])].join(', ');
  };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return `[${some(value as ArrayLike<unknown>, (each) => inspect(each, depth + 1))}]`;
  }
  return `{${some(Object.entries(value), ([key, each]) => `${key}: ${inspect(each, depth + 1)}`)}}`;
}

export function asText(value: unknown): string {
  return typeof value === 'string' ? value : inspect(value);
}

/** Any text as one argument of a command. */
export function quote(value: unknown): string {
  const text = String(value);
  return /^[^\s"=]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
}

/** Rows as lines in columns. A column of numbers stands to the right. */
export function tabulate(rows: readonly (readonly unknown[])[]): string[] {
  const cells = rows.map((row) => row.map((cell) => asText(cell ?? '')));
  const columns = Array.from({ length: Math.max(0, ...cells.map(({ length }) => length)) }, (_, index) => {
    const all = cells.map((row) => row[index] ?? '');
    const numeric = all.slice(1).every((cell) => /^([-+.\d][-+.\de()%]*)?$/.test(cell));
    return { numeric, width: all.reduce((widest, { length }) => Math.max(widest, length), 0) };
  });
  return cells.map((row) =>
    columns
      .map(({ numeric, width }, index) => (row[index] ?? '')[numeric ? 'padStart' : 'padEnd'](width))
      .join('  ')
      .trimEnd(),
  );
}
