import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Condition, Status } from '../../src/autofill/cycle/status.js';
import { step } from '../../src/autofill/cycle/step.js';
import { packageFile } from '../../src/common/package.js';
import { Calendar } from '../../src/simulation/checker/calendar.js';
import { prove } from '../../src/simulation/run.js';
import { Store } from '../../src/engine/store/store.js';
import { DEFAULT_SETTINGS } from '../../src/autofill/config/settings.js';
import { ADC, INPUT, smallArray } from '../support/cycle.js';

const HOUR_MS = 3_600_000;
const array = smallArray({ presets: [8 * 60, 20 * 60], refillDelayMin: 10 });
const settings = {
  ...DEFAULT_SETTINGS,
  timezone: 'Europe/Paris',
  manualKeys: [{ card: INPUT, channel: 31 }],
  pt100s: [{ position: 1, card: ADC, channel: 13, kelvinPerMv: 0.1, kelvinAtZeroMv: 0 }],
};
const [first] = array.detectors;
const [manifoldA] = array.manifolds;

async function verdict(cycle, { faults = false, site = {} } = {}) {
  const setup = { array, settings: { ...settings, ...site } };
  const { violation } = await prove({ setup, days: faults ? 200 : 2, seed: 1, faults, cycle });
  return violation && `${violation.rule}: ${violation.seen}`;
}

/** The real cycle, with a change made to what it returns. */
const afterwards =
  (spoil) =>
  (...args) => {
    const result = step(...args);
    spoil(result, ...args);
    return result;
  };

/** The real cycle, shown detectors that have been changed. */
const misled =
  (change) =>
  (site, state, ...rest) =>
    step(site, { ...state, detectors: state.detectors.map((each) => ({ ...each, ...change(each, state) })) }, ...rest);

const reading = (falsify) => (site, state, inputs, requests, time) => {
  const millivolts = (wire) => falsify(wire, inputs.millivolts(wire), state);
  return step(site, state, Object.assign(Object.create(inputs), { millivolts }), requests, time);
};

/** It says that it has done what was asked, and does nothing. */
const deafTo = (kind) => (site, state, inputs, requests, time) => {
  const { replies } = step(site, state, inputs, requests, time);
  const heard = requests.filter((request) => request.action?.kind !== kind);
  return { ...step(site, state, inputs, heard, time), replies };
};

const isFilling = (unit) => (unit.status & Status.FILLING) !== 0;
const isClosing = (unit) => (unit.status & Status.CLOSING) !== 0;
const blind =
  (cycle) =>
  (site, ...rest) =>
    cycle({ ...site, liquidConfirmS: Infinity }, ...rest);

describe('the checker', () => {
  it('passes the real cycle on the runs that catch the broken ones', async () => {
    expect([await verdict(step), await verdict(step, { faults: true })]).toEqual([null, null]);
  });

  it.each([
    [
      'keeps restarting the timer of a purge',
      blind((site, state, ...rest) => {
        const manifolds = state.manifolds.map((each) => ({ ...each, movedMonoMs: state.time.monoMs }));
        return step(site, { ...state, manifolds }, ...rest);
      }),
      /^limit: the outlet of manifold A is still open after 300 s/,
    ],
    [
      'opens a valve at noon',
      afterwards(({ outputs, state }) => state.time.monoMs > 7 * HOUR_MS && outputs.push(first.valve)),
      /^unasked: the valve of detector 1 is open with no fill/,
    ],
    [
      'leaves an inlet open',
      afterwards(({ outputs, state }) => state.detectors[0].last && outputs.push(manifoldA.inlet)),
      /^unasked: the inlet of manifold A/,
    ],
    [
      'leaves an outlet open',
      afterwards(({ outputs, state }) => isFilling(state.manifolds[0]) && outputs.push(manifoldA.outlet)),
      /^unasked: the outlet of manifold A/,
    ],
    [
      'runs a preset twice',
      misled(({ last, next }) => last?.serial === 1 && { next: { ...next, slotAtMs: last.startAtMs } }),
      /^unasked: detector \d began a fill that was neither due/,
    ],
    [
      'takes presets to be in UTC, and so is late',
      (site, ...rest) => step({ ...site, timezone: 'UTC' }, ...rest),
      /^due: detector 1 has a fill that fell due/,
    ],
    [
      'has a guard that swallows the second fill',
      misled(({ last, next }) => last && { next: { ...next, slotAtMs: last.startAtMs + 23 * HOUR_MS } }),
      /^due: detector 1 has a fill that fell due/,
    ],
    [
      'claims to fill, and opens nothing',
      afterwards(({ outputs }) => outputs.splice(0)),
      /^due: a fill on manifold A gets no liquid/,
    ],
    ['keeps no records', afterwards(({ events }) => events.splice(0)), /^due: detector \d ended a fill with no record/],
    [
      'fails in silence',
      blind(afterwards(({ state }) => state.detectors.forEach((each) => (each.status &= ~0b11111)))),
      /^due: detector 1 failed a fill, and shows no alarm/,
    ],
    [
      'takes cold gas for liquid',
      reading(({ channel }, mv) => (channel <= 3 ? mv + 400 : mv)),
      /^liquid: detector \d was recorded OK, but no liquid/,
    ],
  ])('catches a controller that %s', async (_, cycle, expected) => {
    expect(await verdict(cycle)).toMatch(expected);
  });

  it.each([
    [
      'keeps restarting the timer of a fill',
      misled((each, { time }) => isFilling(each) && { movedMonoMs: time.monoMs }),
      /^limit: the valve of detector \d is still open/,
    ],
    ['ignores AVOID', deafTo('avoid'), /^avoided: detector \d (began|is still in) a fill/],
    [
      'ignores the bias shutdown',
      misled(() => ({ warmAccepted: true })),
      /^(avoided|due): detector \d .*(bias shutdown|avoided)/,
    ],
    ['ignores CANCEL', deafTo('cancel'), /^unasked: detector \d still has the fill/],
    [
      'ignores the manual key',
      (site, ...rest) => step({ ...site, manualKeys: [] }, ...rest),
      /^unasked: detector \d is still in a fill under the manual key/,
    ],
    [
      'ignores its PT100',
      (site, ...rest) => step({ ...site, pt100s: [] }, ...rest),
      /^due: detector 1 is warm, with no extra fill/,
    ],
    [
      'forgets when it last filled',
      misled(() => ({ cooled: null })),
      /^cold: detector \d is dry and at \d+ K, and shows no alarm/,
    ],
    [
      'keeps quiet about a detector that it avoided',
      afterwards(({ state }) => state.detectors.forEach((each) => (each.outOfService = null))),
      /^service: detector \d is out of service/,
    ],
    [
      'forgets a stuck valve',
      misled(({ conditions }) => ({ conditions: conditions & ~Condition.STUCK_OPEN })),
      /^stuck: the inlet of manifold A/,
    ],
    ['gives up after one dry purge', misled(() => ({ purgeRetries: 9 })), /^(due|kept): .*detector \d/],
    ['forgets its retries', misled(() => ({ retry: null })), /^(due|kept): .*detector \d/],
    [
      'never takes back an OK',
      misled((each) => isClosing(each) && { fill: null }),
      /^liquid: detector \d kept the OK of a dry fill/,
    ],
    [
      'does not store what a command changed',
      afterwards(({ state }, site, before, inputs, [request]) => {
        if (request?.action?.kind === 'threshold') for (const each of state.detectors) each.status &= ~Status.DIRTY;
      }),
      /^kept: the settings of detector \d came back as/,
    ],
  ])('with faults, catches a controller that %s', async (_, cycle, expected) => {
    expect(await verdict(cycle, { faults: true })).toMatch(expected);
  });

  it('catches a controller that fills a half-warm crystal', async () => {
    // Below the bias shutdown, so that no UNAVOID has allowed the fill.
    const options = { faults: true, site: { pt100HalfWarmAboveK: 110 } };
    const heedless = misled(() => ({ fillAllowedUpToK: 400 }));
    expect(await verdict(heedless, options)).toMatch(/^unasked: detector 1 began a fill, though half warm/);
  });

  it('catches a controller that fills too many at once', async () => {
    const greedy = (site, ...rest) => step({ ...site, maxFillsPerManifold: 0 }, ...rest);
    expect(await verdict(greedy, { site: { maxFillsPerManifold: 1 } })).toMatch(/^limit: manifold A fills 2 at once/);
  });

  it('catches a store that loses a fill', async () => {
    const { write } = Store.prototype;
    const spy = vi.spyOn(Store.prototype, 'write').mockImplementation(function (batch) {
      write.call(this, { ...batch, fills: batch.fills.filter(({ serial }) => serial !== 2) });
    });
    onTestFinished(() => spy.mockRestore());
    expect(await verdict(step)).toMatch(/^kept: the history of detector 1 has no. 3 .* in place of no. 2/);
  });

  it('takes no code from the fill cycle but the names of flags, nor its time-zone arithmetic', () => {
    const folder = packageFile('src', 'simulation', 'checker');
    const source = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
    const imports = source.join('').match(/^import (?!type )[^;]*(\/cycle\/|\/zone\.js)[^;]*/gm);
    expect(new Set(imports)).toEqual(new Set(["import { Status } from '../../autofill/cycle/status.js'"]));
  });
});

describe("the checker's calendar", () => {
  it.each([
    ['Europe/London', '01:30', '2027-03-27T12:00Z', '2027-03-28T01:00Z'],
    ['Europe/London', '01:30', '2027-10-30T12:00Z', '2027-10-31T00:30Z'],
    ['Europe/London', '01:30', '2027-10-31T00:30Z', '2027-11-01T01:30Z'],
    ['America/New_York', '08:00', '2027-03-13T13:00Z', '2027-03-14T12:00Z'],
    ['Australia/Lord_Howe', '02:15', '2027-10-02T00:00Z', '2027-10-02T15:30Z'],
    ['Pacific/Kiritimati', '00:00', '2027-01-01T00:00Z', '2027-01-01T10:00Z'],
  ])('in %s puts %s after %s at %s', (zone, time, after, expected) => {
    const [hour, minute] = time.split(':').map(Number);
    expect(new Calendar(zone).next([60 * hour + minute], Date.parse(after))).toBe(Date.parse(expected));
  });
});
