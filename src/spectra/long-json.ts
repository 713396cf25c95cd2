// JSON of a million numbers takes long enough to hold up the screens, so it is written in turns.
import { joining } from './arrays.js';
import type { Work } from './turns.js';

const ELEMENTS_IN_A_PIECE = 2000;

function* piecesOf(value: unknown, stringify: (part: unknown) => string): Generator<string> {
  if (Array.isArray(value) && value.length > ELEMENTS_IN_A_PIECE) {
    for (let start = 0; start < value.length; start += ELEMENTS_IN_A_PIECE) {
      yield (start === 0 ? '[' : ',') + stringify(value.slice(start, start + ELEMENTS_IN_A_PIECE)).slice(1, -1);
    }
    yield ']';
  } else if (Array.isArray(value) && typeof value[0] === 'object') {
    for (const [index, part] of value.entries()) {
      yield index === 0 ? '[' : ',';
      yield* piecesOf(part ?? null, stringify);
    }
    yield ']';
  } else if (typeof value === 'object' && value?.constructor === Object) {
    const fields = Object.entries(value).filter(([, part]) => part !== undefined && typeof part !== 'function');
    yield '{';
    for (const [index, [key, part]] of fields.entries()) {
      yield `${index === 0 ? '' : ','}${JSON.stringify(key)}:`;
      yield* piecesOf(part, stringify);
    }
    yield '}';
  } else yield stringify(value);
}

/** The UTF-8 of what `stringify` would give for the whole. */
export function* writingJson(value: unknown, stringify: (part: unknown) => string = JSON.stringify): Work<Buffer> {
  const parts: Buffer[] = [];
  let text = '';
  for (const piece of piecesOf(value, stringify)) {
    text += piece;
    if (text.length < ELEMENTS_IN_A_PIECE) continue;
    parts.push(Buffer.from(text));
    text = '';
    yield;
  }
  return yield* joining([...parts, Buffer.from(text)]);
}
