import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { preprocess } from '../../../src/autofill/config/preprocessor/preprocess.js';
import { spelled } from '../../../src/autofill/config/preprocessor/tokens.js';
import { scratch } from '../../support/scratch.js';
import { problemsOf, SAMPLE } from './sample.js';

function output(text: string, others: Record<string, string> = {}) {
  const { tokens, findings } = preprocess(join(scratch({ main: text, ...others }), 'main'));
  expect(findings).toEqual([]);
  return spelled(tokens);
}

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');

describe('expansion', () => {
  test.each([
    ['#define A B\n#define B A 1\nA', 'A 1'],
    ['#define F(x) [x]\n#define G F\nG\n(G(1)) F', '[[1]] F'],
    ['#define N 4\n#define S(x) #x\n#define T(x) S(x)\nS(N) T(N  "a")', '"N" "4 \\"a\\""'],
    ['#define J(a, b) a ## b\n#define X1 yes\nJ(X, 1) J(, 2) J(3,)', 'yes 2 3'],
    ['#define V(a, ...) __VA_ARGS__ a\nV(1, 2, (3, 4))', '2, (3, 4) 1'],
    ['#define A 1\nA\n#undef A\nA', '1 A'],
    ["#define N 2\nAnne's N and Bo's /* gone */ N", "Anne's 2 and Bo's 2"],
    ['#if 0\n#if 1/0\n#nonsense\n#endif\n#elif defined A || 2 > 1\nyes\n#else\nno\n#endif', 'yes'],
  ])('%j gives %j', (text, expected) => {
    expect(output(text)).toBe(expected);
  });

  test.each(['1 + 2 * 3 == 7', '-7 / 2 == -3', '-1 > 0u', '010 + 0x10 == 24', '!(0 && 1 / 0)', "'A' == 65", '!NONE'])(
    '%s holds',
    (condition) => {
      expect(output(`#if ${condition}\nyes\n#endif\n#if !(${condition})\nno\n#endif`)).toBe('yes');
    },
  );

  test('headers with guards may include each other', () => {
    const others = { a: '#ifndef A\n#define A\n#include "b"\none\n#endif', b: '#pragma once\n#include "a"\ntwo' };
    expect(output('#include "a"\n#include "b"', others)).toBe('two one');
  });
});

describe('a mistake is the only problem reported', () => {
  test.each([
    ['#include "lost.h"', 1, 'cannot include lost.h: no such file'],
    ['#include <stdio.h>', 1, 'double quotes'],
    ['\n#include "rig.src"', 2, 'includes itself: rig.src -> rig.src'],
    ['\n/* open', 2, 'never closed'],
    ['#if 0', 1, 'no #endif'],
    ['#endif', 1, 'has no #if'],
    ['#if 1\n#else\n#elif 1\n#endif', 3, 'after #else'],
    ['#if 1 +\n#endif', 1, 'needs a whole number at its end'],
    ['#if 1 2\n#endif', 1, 'needs an operator before "2"'],
    ['#if 1 % 0\n#endif', 1, 'divides by zero'],
    ['#ifdef\n#endif', 1, 'name of a macro'],
    ['# a remark', 1, 'not a directive'],
    ["#error don't use this", 1, "#error don't use this"],
    ['\x1b[32mgreen\n\0', 1, 'invisible character here (U+001B)'],
    ['#define 1', 1, 'name of a macro'],
    ['#define F(a, a)', 1, 'different names'],
    ['#define F(a) #b', 1, '# must be followed by a parameter'],
    ['#define F(a) a ##', 1, 'each side'],
    ['#define F(a) a\nF(1', 2, 'no closing bracket'],
    ['#define F(a) a ## +\nF(x) \\', 2, 'cannot join "x" to "+"'],
  ])('%j', (text, line, words) => {
    const problems = problemsOf(`${text}\n${SAMPLE}`);
    expect(problems).toEqual([expect.stringContaining(words)]);
    expect(problems[0]).toMatch(`rig.src:${line}: `);
  });
});

describe('limits', () => {
  test.each([
    ['doubling macros', `${lines(60, (n) => `#define M${n} M${n + 1} M${n + 1}`)}M0`, 'grow past'],
    ['doubling quotes', `#define S(x) #x\n#define T(x) S(x)\n${'T('.repeat(60)}a${')'.repeat(60)}`, 'grow past'],
    ['nested calls', `#define F(x) x\n${'F('.repeat(200)}${')'.repeat(200)}`, 'nest more than 100'],
    ['nested brackets', `#if ${'('.repeat(20_000)}\n#endif`, 'more than 1000 parts'],
    ['endless words', '1 '.repeat(6001), 'more than 6000 words'],
    ['endless mistakes', lines(600, () => '#what'), 'too many problems'],
  ])('stop %s', (_, text, words) => {
    expect(problemsOf(text).at(-1)).toContain(words);
  });

  test.each([
    [40, 1, 'nest more than 32'],
    [30, 2, 'grow past'],
  ])('stop %d levels of includes, each used %d times', (levels, uses, words) => {
    const files = Array.from({ length: levels }, (_, n) => [`h${n}`, lines(uses, () => `#include "h${n + 1}"`)]);
    const others = { ...Object.fromEntries(files), [`h${levels}`]: '' };
    expect(problemsOf('#include "h0"', {}, others)).toEqual([expect.stringContaining(words)]);
  });
});
