import { describe, expect, it } from 'vitest';
import { step } from '../../../src/autofill/cycle/step.js';
import { explore } from './explore.js';

const small = { kinds: ['fill'], retries: false };

describe('every state of one manifold with two detectors', () => {
  it('keeps the valve rules, with FILL as the only command and no retries', () => {
    const { broken, way, states } = explore(small);
    expect({ broken, way }).toEqual({});
    expect(states).toBeGreaterThan(1000);
  });

  // `npm run explore` takes too long for CI.
  it.runIf(process.env.EGAM_EXPLORE === 'all').each([0, 1])(
    'keeps them with every command and with retries, when max_fills_per_manifold is %i',
    (maxFillsPerManifold) => {
      const { broken, way, ...counts } = explore({
        kinds: ['fill', 'cancel', 'avoid', 'unavoid', 'clear'],
        maxFillsPerManifold,
      });
      console.log(`max_fills_per_manifold = ${maxFillsPerManifold}: ${counts.states} states, ${counts.steps} steps`);
      expect({ broken, way }).toEqual({});
    },
    3_600_000,
  );

  const misreading =
    (inputs) =>
    (settings, state, real, ...rest) =>
      step(settings, state, { ...real, ...inputs }, ...rest);
  const forgetting =
    (fields) =>
    (settings, state, ...rest) =>
      step(settings, { ...state, detectors: state.detectors.map((each) => ({ ...each, ...fields(state) })) }, ...rest);

  it.each([
    ['the inlet feeds a welded valve', misreading({ stuckOn: () => false })],
    ['open under the key, or on a lost card', misreading({ input: () => false })],
    ["a stuck valve is fed without a person's word", forgetting(() => ({ conditions: 0 }))],
    ['a fill overruns', forgetting(({ time }) => ({ movedMonoMs: time.monoMs }))],
  ])('is searched well enough to find that %s', (rule, cycle) => {
    expect(explore({ ...small, cycle }).broken).toBe(rule);
  });
});
