import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { preprocess } from '../../src/autofill/config/preprocessor/preprocess.js';
import { tokenLines, visible } from '../../src/autofill/config/preprocessor/tokens.js';
import { packageFile } from '../../src/common/package.js';
import { scratch } from '../support/scratch.js';

const hasCpp = spawnSync('cpp', ['--version']).status === 0;
if (!hasCpp) console.warn('Skipped, as cpp is not installed: the preprocessor against cpp');

/** Both must accept the file and give the same tokens, or both must refuse it. True if they accept it. */
function compare(path: string) {
  const peer = spawnSync('cpp', ['-P', '-undef', '-nostdinc', '-w', path], { encoding: 'utf8' });
  const { tokens, findings } = preprocess(path);
  expect(findings.length === 0, peer.stderr + findings.map(({ message }) => message).join()).toBe(peer.status === 0);
  if (peer.status !== 0) return false;
  const expected = visible(tokenLines(peer.stdout, 'cpp', () => {}).flat());
  expect(visible(tokens).map(({ text }) => text)).toEqual(expected.map(({ text }) => text));
  return true;
}

const HEADERS = {
  'sub/outer.h': '#ifndef OUTER\n#define OUTER 1\n#include "inner.h"\nouter\n#endif\n',
  'sub/inner.h': '#include "outer.h"\ninner __LINE__',
  'once.h': '#pragma once\nonly\n',
};
const compareText = (text: string) => compare(join(scratch({ 'main.src': `${text}\n`, ...HEADERS }), 'main.src'));

const ACCEPTED = {
  comments: 'a/**/b /* x\ny */ c // d \\\n e\n"/* kept */" /*/ z */ f\n/* */ # /* */ define X 1\nX',
  continuations: '#def\\\nine LO\\\nNG 1 \\  \n 2\nLONG "a\\\nb" /\\\n* c *\\\n/ __LINE__',
  recursion: '#define a a b\n#define b a c\n#define f(x) x f(x)\na b f(f(a))',
  'late brackets': '#define f(x) x * g\n#define g(x) f(x)\n#define h f\nf(2)(9) h\n\n(3) f + 1',
  'a call begun in a macro': '#define f(x) <x>\n#define open f(open\nopen 1) 2',
  'deferred calls': '#define E\n#define D(m) m E\n#define A() 1\n#define X(x) x\nD(A)() X(D(A)())',
  quoting: "#define S(...) #__VA_ARGS__\nS() S( a  +\n b ) S(\"q\\n\" '\"' '\\\\') S(a,b , c) S(a/**/b) S(\\n)",
  pasting: '#define J(a,b,c) a ## b##c\n#define N 1\nJ(1,2,3) J(,,) J(N,,N) J(,N,) J(0x,4,000) J(<,<,=) J(a b,c d,e)',
  hashes: '#define H # ## #\n#define S(x) #x\n#define T(x) S(x)\n#define P a # b\nT(a H b) P',
  variadics: '#define V(a,...) [a|__VA_ARGS__]\n#define W(r...) r\nV(1) V(1,) V(1,2,(3,4)) V(,) W() W(5,6)',
  'the GNU comma': '#define C(a,...) a, ## __VA_ARGS__\n#define O(...) x , ##__VA_ARGS__\nC(1) C(1,) C(1,2) O() O(3)',
  numbers: '#define E 5\n#define x4 no\n1E+E 0x4 1.E E.E 08 -E',
  redefinition: '#define A 1\nA\n#define A 2\nA\n#undef A\nA\n#undef NEVER\n#\n#define F (x)\nF(1)',
  'conditions in a call': '#define F(x) [x]\nF(\n#ifdef F\n1\n#else\n2\n#endif\n)',
  branches: '#if 0\n#bad\n#if 1/0\n#endif\n#elif 0\na\n#elif 1\nb\n#elif 1/0\nc\n#else\nd\n#endif',
  defined: '#define A 0\n#define D defined(A)\n#if defined A && D && !defined(B) && defined __LINE__\nyes\n#endif',
  characters: "#if 'A' == 65 && '\\n' == 10 && '\\x41' == '\\101' && '\\'' == 39 && '\\\\' == 92\nyes\n#endif",
  includes: '#define H "once.h"\n#include H\n#include "sub/outer.h"\n#include "sub/inner.h"\n#include "once.h"\nOUTER',
};

const REFUSED = [
  ...['#if', '#if (1', '#if 1 ? 2', '#if 09', '#if 1.5', '#if "a"', '#if defined', '#if 1 = 1'].map(
    (s) => `${s}\n#endif`,
  ),
  ...['#define', '#define F(', '#define F(a b)', '#define F(a,)', '#define F(..., a)', '#define A ## b', '#else', '/*'],
  ...['F(1,2)', 'F(1', 'Z(1)', 'F(-)'].map((call) => `#define F(a) a ## 1\n#define Z()\n${call}`),
];

const spaced = (parts: fc.Arbitrary<string>, maxLength: number) =>
  fc.array(parts, { maxLength }).map((all) => all.join(' '));

/** Text with balanced calls of the macros F, G and V. */
function phrases(...atoms: string[]) {
  return fc.letrec<{ phrase: string; item: string }>((tie) => ({
    phrase: spaced(tie('item'), 3),
    item: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom('A', 'B', 'F', 'V', 'k', '7', '+', '"s"', ...atoms),
      fc.tuple(fc.constantFrom('F', 'V', 'A', ''), tie('phrase')).map(([name, inner]) => `${name}(${inner})`),
      fc.tuple(fc.constantFrom('G', 'V'), tie('phrase'), tie('phrase')).map(([name, a, b]) => `${name}(${a}, ${b})`),
    ),
  })).phrase;
}

const macroPrograms = fc
  .tuple(
    phrases(),
    phrases('A ## B'),
    phrases('x', 'x', '#x', 'k ## x'),
    phrases('x', 'y', '#y', 'x ## y'),
    phrases('__VA_ARGS__', '#__VA_ARGS__'),
    phrases(),
  )
  .map(([a, b, f, g, v, text]) =>
    [`A ${a}`, `B ${b}`, `F(x) ${f}`, `G(x, y) ${g}`, `V(...) ${v}`]
      .map((definition) => `#define ${definition}\n`)
      .join('')
      .concat(`A ; B ; F(A) ; G(B, k) ; V(F, 1) ; ${text}`),
  );

const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie('expression');
  const operator = fc.constantFrom(...'+ - * << >> < > <= >= == != & | ^ && ||'.split(' '));
  const joined = (...parts: (fc.Arbitrary<string> | string)[]) =>
    fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));
  return {
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...'0 1 2 3u 017 63 64 0b11 5UL NONE 0x7fffffffffffffff 0xffffffffffffffff'.split(' ')),
      joined(fc.constantFrom('-', '~', '!', '+'), inner),
      joined(inner, operator, inner),
      joined('(', inner, operator, inner, ')'),
      joined(inner, fc.constantFrom('/', '%'), fc.constantFrom('3', '-7', '2u')),
      joined('(', inner, '?', inner, ':', inner, ')'),
    ),
  };
});

describe.runIf(hasCpp)('the preprocessor against cpp', () => {
  test.each(Object.entries(ACCEPTED))('%s', (_, text) => {
    expect(compareText(text)).toBe(true);
  });

  test.each(REFUSED)('both refuse %j', (text) => {
    expect(compareText(text)).toBe(false);
  });

  test('egam2.src', () => {
    expect(compare(packageFile('config', 'egam2.src'))).toBe(true);
  });

  test('generated macros', () => {
    let accepted = 0;
    const property = fc.property(macroPrograms, (text) => void (accepted += Number(compareText(text))));
    fc.assert(property, { seed: 54, numRuns: 300 });
    expect(accepted).toBeGreaterThan(100);
  });

  test('generated conditions', () => {
    const probes = (e: string) => [e, `(${e}) < 0`, `(${e}) & 1`, `(${e}) % 7 > 3`];
    const conditions = fc.sample(expression, { seed: 72, numRuns: 1000 }).flatMap(probes);
    expect(compareText(conditions.map((condition, n) => `#if ${condition}\nholds${n}\n#endif`).join('\n'))).toBe(true);
  });
});
