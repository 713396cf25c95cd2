import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileSource } from '../../../src/autofill/config/compile.js';
import { SourceError } from '../../../src/autofill/config/source-error.js';
import { scratch } from '../../support/scratch.js';
import { edited, errorOf, SAMPLE } from './sample.js';

const WITH_MACROS = `#define CARD(n) 0x ## n
#define WIRING(n, ...) CARD(4000) n CARD(0400) n \\
  CARD(2000) n __VA_ARGS__ /* the rest */
#define TEXT(t) #t
#if defined(CARD) && (1 << 2) / 2 ? 'a' : 0
${edited(['0x4000 1 0x0400 1 0x2000 1 0 1', 'WIRING(1, 0 1)'], ['"Spare"', 'TEXT(Spare)'])}#else
#error never
#endif
`;

const INSERTS = [
  '',
  ...'"\'\\\n#(),-0 \0\x1bé',
  '##',
  '/*',
  '//',
  ' 99 99 ',
  ' 88 88 ',
  '...',
  '\n#include "f"\n',
  '\n#if ',
];

test('a mutated source compiles to plain data or gives a SourceError on one line', () => {
  const path = join(scratch(), 'f');
  const mutation = fc.tuple(fc.nat(WITH_MACROS.length), fc.nat(12), fc.constantFrom(...INSERTS));
  const property = fc.property(fc.array(fc.noBias(mutation), { maxLength: 4 }), (mutations) => {
    const text = mutations.reduce((t, [at, cut, insert]) => t.slice(0, at) + insert + t.slice(at + cut), WITH_MACROS);
    writeFileSync(path, text);
    let array;
    try {
      array = compileSource(path);
    } catch (error) {
      if (!(error instanceof SourceError) || mutations.length === 0) throw error;
      expect(error.message).toMatch(/^f:\d+: \P{Cc}+$/u);
      for (const { line } of error.problems) expect(line).toBeLessThanOrEqual(text.split('\n').length);
      return;
    }
    expect(JSON.parse(JSON.stringify(array))).toEqual(array);
  });
  fc.assert(property, { seed: 1994, numRuns: 800 });
});

test('dropping or doubling any field of a record is blamed on that line alone', () => {
  const lines = SAMPLE.split('\n');
  for (const line of [6, 7, 9, 10, 11, 13, 14, 16, 17]) {
    const fields = lines[line - 1]!.split(' ');
    fields.forEach((field, index) => {
      if (field.startsWith('"')) return;
      for (const typed of [[], [field, field]]) {
        const slipped = fields.toSpliced(index, 1, ...typed).join(' ');
        const { problems } = errorOf(lines.with(line - 1, slipped).join('\n'));
        expect.soft(problems, slipped).toMatchObject([{ line }]);
      }
    });
  }
});
