// Words for whatever a script throws.

/** The guest library's modules have names that start with this, and are left out of an error's place. */
export const LIBRARY = 'egam:';
const MAX_MESSAGE_LENGTH = 1000;

function fieldOf(thrown: unknown, name: string): string | undefined {
  const value = thrown instanceof Object ? (thrown as Record<string, unknown>)[name] : undefined;
  return typeof value === 'string' ? value : undefined;
}

/** With no room even for an error, QuickJS throws null. */
export function isOutOfMemory(thrown: unknown, nearlyFull: boolean): boolean {
  return fieldOf(thrown, 'message') === 'out of memory' || (nearlyFull && !thrown);
}

/** `calibrate.js:12: TypeError: ...`, for the innermost line of the user's own. Only an Error knows its line. */
export function describeFailure(script: string, thrown: unknown, instead?: string): string {
  const places = (fieldOf(thrown, 'stack') ?? '')
    .split('\n')
    .flatMap((frame) => /^\s*at (?:.*? \((.+:\d+):\d+\)|(.+:\d+):\d+)$/.exec(frame)?.slice(1).join('') ?? []);
  const place = places.find((each) => !each.startsWith(LIBRARY) && !each.startsWith('<')) ?? script;
  const [name = 'Error', message] = [fieldOf(thrown, 'name'), fieldOf(thrown, 'message')];
  const text = message ?? (thrown instanceof Object ? JSON.stringify(thrown) : String(thrown));
  return `${place}: ${instead ?? (name === 'Error' ? text : `${name}: ${text}`)}`.slice(0, MAX_MESSAGE_LENGTH);
}
