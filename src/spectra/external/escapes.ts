// Any text as printable ASCII: the bytes of its UTF-8, with the troublesome ones as %XX.

const PLAIN = /^[ -$&(-[\]-~]$/;
const ESCAPED_SURROGATE = /(%ED%[AB][0-9A-F]%[89AB][0-9A-F])/i;

/** The quote, and the backslash that some Fortran compilers obey, are escaped too. */
export function escapeCharacter(character: string): string {
  if (PLAIN.test(character)) return character;
  const code = character.codePointAt(0) ?? 0;
  // UTF-8 forbids half a surrogate pair, but a string can hold one, so it gets the three bytes that its number gives.
  const bytes =
    code >= 0xd800 && code <= 0xdfff
      ? [0xed, 0x80 | ((code >> 6) & 0x3f), 0x80 | (code & 0x3f)]
      : [...Buffer.from(character)];
  return bytes.map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join('');
}

/** Undefined if an escape is broken. */
export function unescapeText(escaped: string): string | undefined {
  try {
    return escaped
      .split(ESCAPED_SURROGATE)
      .map((part, index) => (index % 2 === 0 ? decodeURIComponent(part) : surrogateIn(part)))
      .join('');
  } catch (error) {
    if (error instanceof URIError) return undefined;
    throw error;
  }
}

function surrogateIn(escaped: string): string {
  const lowBits = (at: number): number => parseInt(escaped.slice(at, at + 2), 16) & 0x3f;
  return String.fromCharCode(0xd000 | (lowBits(4) << 6) | lowBits(7));
}
