// Finds what has changed in some objects, and puts it back, with no knowledge of what they are.

type Contents = Map<unknown, unknown>;

/** Deeper within plain data, the rule is that a value is replaced and never changed. */
const PLAIN_DEPTH = 2;

function contentsOf(holder: object): Contents {
  if (holder instanceof Map) return new Map(holder as Contents);
  if (holder instanceof Set) return new Map([...(holder as Set<unknown>)].map((each) => [each, true]));
  return new Map<unknown, unknown>(Array.isArray(holder) ? holder.entries() : Object.entries(holder));
}

function isPlain(holder: object): boolean {
  const isCollection = Array.isArray(holder) || holder instanceof Map || holder instanceof Set;
  return isCollection || Object.getPrototypeOf(holder) === Object.prototype;
}

const agree = (a: Contents, b: Contents, key: unknown): boolean =>
  a.has(key) === b.has(key) && Object.is(a.get(key), b.get(key));

const differences = (a: Contents, b: Contents): unknown[] =>
  [...new Set([...a.keys(), ...b.keys()])].filter((key) => !agree(a, b, key));

function putBack(holder: object, key: unknown, before: Contents): void {
  if (holder instanceof Map || holder instanceof Set) {
    if (!before.has(key)) holder.delete(key);
    else if (holder instanceof Map) holder.set(key, before.get(key));
    else holder.add(key);
  } else if (before.has(key)) Reflect.set(holder, String(key), before.get(key));
  else Reflect.deleteProperty(holder, String(key));
}

/**
 * The fields of every instance that the roots lead to, and the plain data that those hold. It cannot see a field that is
 * named with `#`, so state that matters is declared `private`.
 */
export class Snapshot {
  private readonly held = new Map<object, Contents>();

  constructor(roots: readonly object[], leftOut: readonly unknown[] = []) {
    const depths = new Map<unknown, number>(leftOut.map((each) => [each, Infinity]));
    const visit = (value: unknown, depthLeft: number): void => {
      if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return;
      const depth = isPlain(value) ? depthLeft : PLAIN_DEPTH + 1;
      if (depth <= (depths.get(value) ?? 0)) return;
      depths.set(value, depth);
      const contents = contentsOf(value);
      this.held.set(value, contents);
      for (const each of contents.values()) visit(each, depth - 1);
    };
    for (const root of roots) visit(root, PLAIN_DEPTH);
  }

  /** Gives a function that takes back what has changed up to now. It leaves alone whatever has been changed again since. */
  changesSoFar(): () => void {
    const changed = [...this.held]
      .map(([holder, before]) => ({ holder, before, after: contentsOf(holder) }))
      .filter(({ before, after }) => differences(before, after).length > 0);
    return () => {
      for (const { holder, before, after } of changed) {
        const now = contentsOf(holder);
        if (!Array.isArray(holder)) {
          for (const key of differences(before, after)) if (agree(now, after, key)) putBack(holder, key, before);
        } else if (differences(now, after).length === 0) holder.splice(0, Infinity, ...before.values());
      }
    };
  }
}
