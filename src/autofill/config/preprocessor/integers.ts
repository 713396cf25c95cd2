/** A value in `#if`: 64 bits wide, and signed unless C would make it unsigned. */
export interface Integer {
  value: bigint;
  unsigned: boolean;
}

const BITS = 64;

export function integer(value: bigint | boolean, unsigned = false): Integer {
  return { value: unsigned ? BigInt.asUintN(BITS, BigInt(value)) : BigInt.asIntN(BITS, BigInt(value)), unsigned };
}

const ESCAPES: Readonly<Record<string, number>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };

/** The value of a number or a character constant, or null if the text is neither. */
export function constant(text: string): Integer | null {
  const character = /^'(.+)'$/.exec(text)?.[1];
  if (character) return integer(BigInt.asIntN(8, BigInt(characterCode(character))));
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(text.toLowerCase()) ?? [];
  if (digits === undefined) return null;
  const value = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  return integer(value, suffix?.includes('u') === true || value !== BigInt.asIntN(BITS, value));
}

function characterCode(text: string): number {
  if (/^\\x./.test(text)) return parseInt(text.slice(2), 16);
  if (/^\\[0-7]/.test(text)) return parseInt(text.slice(1), 8);
  return ESCAPES[text.charAt(1)] ?? text.charCodeAt(text.length - 1);
}

type Binary = (left: Integer, right: Integer) => Integer;

/** If either side is unsigned, both are. A comparison gives a signed 0 or 1. */
function balanced(operation: (left: bigint, right: bigint) => bigint | boolean): Binary {
  return (left, right) => {
    const unsigned = left.unsigned || right.unsigned;
    const result = operation(integer(left.value, unsigned).value, integer(right.value, unsigned).value);
    return integer(result, unsigned && typeof result === 'bigint');
  };
}

function shift(direction: bigint): Binary {
  const widest = BigInt(BITS);
  return (left, { value }) => {
    const places = value > widest ? widest : value < -widest ? -widest : value;
    return integer(left.value << (direction * places), left.unsigned);
  };
}

/** From the loosest binding to the tightest. */
const LEVELS: readonly Readonly<Record<string, Binary>>[] = [
  { '||': balanced((a, b) => a !== 0n || b !== 0n) },
  { '&&': balanced((a, b) => a !== 0n && b !== 0n) },
  { '|': balanced((a, b) => a | b) },
  { '^': balanced((a, b) => a ^ b) },
  { '&': balanced((a, b) => a & b) },
  { '==': balanced((a, b) => a === b), '!=': balanced((a, b) => a !== b) },
  {
    '<': balanced((a, b) => a < b),
    '>': balanced((a, b) => a > b),
    '<=': balanced((a, b) => a <= b),
    '>=': balanced((a, b) => a >= b),
  },
  { '<<': shift(1n), '>>': shift(-1n) },
  { '+': balanced((a, b) => a + b), '-': balanced((a, b) => a - b) },
  // A zero divisor gets this far only in a branch whose value is not used.
  { '*': balanced((a, b) => a * b), '/': balanced((a, b) => a / (b || 1n)), '%': balanced((a, b) => a % (b || 1n)) },
];

export const BINARY_OPERATORS: ReadonlyMap<string, { level: number; apply: Binary }> = new Map(
  LEVELS.flatMap((operators, level) => Object.entries(operators).map(([text, apply]) => [text, { level, apply }])),
);

export const UNARY_OPERATORS = new Map<string, (operand: Integer) => Integer>([
  ['+', (operand) => operand],
  ['-', ({ value, unsigned }) => integer(-value, unsigned)],
  ['~', ({ value, unsigned }) => integer(~value, unsigned)],
  ['!', ({ value }) => integer(value === 0n)],
]);
