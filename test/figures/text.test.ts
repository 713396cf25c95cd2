import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boundsOf, literal, markup, widthOf } from '../../src/figures/text.js';
import { typeset } from '../../src/figures/type/typeset.js';

const brief = (runs) =>
  runs.map(({ text, face, level }) => `${['_', '', '^'][level + 1]}${face === 'plain' ? '' : `${face}:`}${text}`);
const shown = (text) =>
  typeset(literal(text))
    .spans.map((span) => span.text)
    .join('');

describe('markup', () => {
  it.each([
    ['^{152}Eu', ['^152', 'Eu']],
    ['E_{\\gamma} \\pm\\Delta{}E', ['E', '_γ', ' ±ΔE']],
    ['3/2^{-} - \\it{I_{\\bf{x}}}', ['3/2', '^−', ' - ', 'italic:I', '_bold:x']],
    ['^{a{b}c}', ['^a{b}c']],
    ['\\^{a} \\\\gamma', ['^{a} \\gamma']],
  ])('reads %s', (source, runs) => expect(brief(markup(source))).toEqual(runs));

  it.each(['run_12^2', '{a}', 'x^{2', '}_{', 'C:\\data\\', '\\gammas', '\\constructor', '\\it x'])(
    'leaves %s as typed',
    (source) => expect(markup(source)).toEqual(literal(source)),
  );

  it('takes any text, and reads back what has been escaped', () => {
    const source = fc.string({ unit: fc.constantFrom(...'^_{}\\ a-', '\\it', '\\pi', '\ud800'), minLength: 1 });
    const property = fc.property(source, (text) => {
      expect(widthOf(markup(text), 10)).toBeGreaterThanOrEqual(0);
      expect(markup(text.replace(/[\\{}]/g, '\\$&'))).toEqual(literal(text));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe('setting', () => {
  // From Adobe's font metrics.
  it.each([
    ['Wi', 'plain', 944 + 222],
    ['Wi', 'bold', 944 + 278],
    ['Wiγ→', 'mono', 2400],
    ['γ→', 'plain', 411 + 987],
    ['−Æÿ€', 'italic', 584 + 1000 + 500 + 556],
  ])('measures %s in %s', (text, face, width) => expect(widthOf(literal(text, face), 1000)).toBeCloseTo(width));

  it('stacks a subscript under a superscript, and closes numbers up to the symbol after them', () => {
    const starts = (source) => typeset(markup(source)).spans.map(({ x }) => Math.round((1000 * x) / 0.7));
    expect(starts('2^{+}_{1}')[2]).toBe(starts('2^{+}_{1}')[1]);
    expect(starts('^{152}_{63}Eu')).toEqual([0, 556, 3 * 556]);
  });

  it('sets typed superscripts as markup does', () => {
    expect(typeset(literal('¹⁵²Eu 10⁻³ T₁'))).toEqual(typeset(markup('^{152}Eu 10^{-3} T_{1}')));
  });

  it('gives the nearest glyph, or a question mark', () => {
    expect(shown('Erdős Łódź e\u0301 ﬁ\u00a0漢😀\x1b')).toBe('Erdos Lódz é fi ??');
  });

  it('bounds a turned text', () => {
    const bounds = boundsOf({ kind: 'text', runs: literal('00'), x: 0, y: 0, size: 100, align: 'right', degrees: 90 });
    expect(Object.values(bounds).map(Math.round)).toEqual([-72, -111, 93, 111]);
  });
});
