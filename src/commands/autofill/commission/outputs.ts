// The steps that move a valve. The controller times each itself, so none depends on the link to the console.
import { once } from 'node:events';
import { type Channel, channelName } from '../../../autofill/config/array.js';
import { channelKey, INHIBIT_USE, type Wire } from '../../../autofill/config/wiring.js';
import { suppliesLiquid } from '../../../autofill/cycle/dewars.js';
import { whyValvesStayShut } from '../../../autofill/cycle/holds.js';
import type { Proof, Reading } from '../../../autofill/io/field-io.js';
import { moduleName } from '../../../autofill/io/modbus/plan.js';
import type { ProofRequest } from '../../../autofill/service.js';
import { UserError } from '../../../common/errors.js';
import { SECOND_MS, spanText } from '../../../common/units.js';
import { counted } from '../../../common/words.js';
import { engineOf, waitFor } from '../../../engine/call-context.js';
import { message, type Outcome } from '../../../syntax/outcome.js';
import type { Context } from '../../core/context.js';
import { wiresWithReadings } from './channels.js';
import { noteResult } from './progress.js';

const PULSE_S = 2;
/** The controller reports four times a second. */
const OFF_WITHIN_REPORTS = 12;
/** The fills wait while a watchdog is being proved. */
const LONGEST_PROOF_MS = 120 * SECOND_MS;

type TestRequest = ProofRequest | { to: 'test'; output: Channel; seconds: number };

const nameOf = (wire: Wire): string => `${wire.use} (${channelName(wire)})`;
const asking = (question: string, run: () => Outcome | Promise<Outcome>): Outcome => ({
  ...message(''),
  followUp: { question, run },
});

const valvesOf = (context: Context): (Wire & Reading)[] =>
  wiresWithReadings(engineOf(context)).filter(({ kind, use }) => kind === 'relay' && use !== INHIBIT_USE);

async function nextReport(context: Context): Promise<void> {
  const [{ autofill }, heard] = [engineOf(context), new AbortController()];
  const signal = AbortSignal.any([context.signal, heard.signal]);
  await waitFor(Promise.race(['reading', 'change'].map((event) => once(autofill, event, { signal }))), context);
  heard.abort();
}

/** Calls `look` at each report of the controller, until the test is over. */
async function runTest(context: Context, request: TestRequest, look?: () => void): Promise<void> {
  const { autofill, logbook } = engineOf(context);
  const [refusal] = (await autofill.request(request)).refused;
  if (refusal) throw new UserError(`Not done, as ${refusal.reason}`);
  logbook.add('command', `COMMISSION switched on ${channelName(request.output)}`, context.caller);
  while (autofill.state.test !== null) {
    await nextReport(context);
    const reason = whyValvesStayShut(autofill.state);
    if (reason !== undefined) throw new UserError(`The test was stopped, as ${reason}`);
    look?.();
  }
}

async function pulse(context: Context, valve: Wire): Promise<void> {
  const valueNow = (): number | null =>
    valvesOf(context).find((each) => channelKey(each) === channelKey(valve))?.value ?? null;
  const readings: boolean[] = [];
  context.progress(`${nameOf(valve)} is open`);
  await runTest(context, { to: 'test', output: { card: valve.card, channel: valve.channel }, seconds: PULSE_S }, () =>
    readings.push(valueNow() === 1),
  );
  // A slow link takes a while to show that it has gone off again.
  for (let report = 0; report < OFF_WITHIN_REPORTS && valueNow() !== 0; report++) await nextReport(context);
  const wasOn = readings.includes(true);
  if (wasOn && valueNow() === 0) return;
  if (suppliesLiquid(engineOf(context).autofill.state)) throw new UserError('A fill has begun, so the check ends here');
  const trouble = wasOn
    ? 'has not read back as off again: shut the supply'
    : 'never read back as on: check the settings "first", "profile" and "readback_offset" of its card';
  throw new UserError(noteResult(context, 'VALVES', false, `${nameOf(valve)} ${trouble}`));
}

/** `which` is a position or a manifold's letter. */
export function testValves(context: Context, which: string | undefined): Outcome {
  const start = which === undefined ? '' : `${/^\d+$/.test(which) ? 'position' : 'manifold'} ${which.toUpperCase()} `;
  const valves = valvesOf(context).filter(({ use }) => use.startsWith(start));
  if (valves.length === 0) throw new UserError(`"${which ?? ''}" is not a position or a manifold of this array`);
  const from = (index: number): Outcome => {
    const [last, next] = [valves[index - 1], valves[index]];
    const check = last ? `Was it ${last.use} that moved?` : 'Is the liquid supply shut?';
    // An answer of no ends the command, and must not leave an earlier pass standing.
    if (last && which === undefined) noteResult(context, 'VALVES', false, `The check ended at ${nameOf(last)}`);
    if (next)
      return asking(`${check} Then open ${nameOf(next)} for ${PULSE_S} s?`, () =>
        pulse(context, next).then(() => from(index + 1)),
      );
    const summary = `${counted(valves.length, 'valve')} opened and shut, and each was the one named`;
    return asking(check, () =>
      message(which === undefined ? noteResult(context, 'VALVES', true, summary) : `${summary}.`),
    );
  };
  return from(0);
}

const VERDICTS: Record<Exclude<Proof['outcome'], 'running' | 'went off'>, string> = {
  'stayed on':
    'stayed ON, so nothing would shut a valve if this machine died: set up the watchdog of its module to switch the outputs off',
  'no output': 'could not be switched on, so nothing was proved',
  'no answer': 'could not be read afterwards, so nothing was proved',
  stopped: 'was shut by an interlock or a manual key, so nothing was proved',
};

export function testWatchdogs(context: Context): Outcome {
  const { site, autofill } = engineOf(context);
  const { io } = site;
  if (io.driver !== 'modbus') throw new UserError('The simulator has no module whose watchdog could be proved');
  // With every inlet shut, no other valve lets anything through.
  const valves = valvesOf(context).sort((a, b) => Number(a.use.endsWith('inlet')) - Number(b.use.endsWith('inlet')));
  const moduleOf = (valve: Wire): string =>
    io.cards
      .filter(({ address }) => address === valve.card)
      .map(moduleName)
      .join();
  const tests = [...new Set(valves.map(moduleOf))].flatMap((module) => {
    const [valve, watchdog] = [
      valves.find((each) => moduleOf(each) === module),
      io.watchdogs.find((each) => moduleName(each) === module),
    ];
    if (!watchdog)
      throw new UserError(
        noteResult(
          context,
          'WATCHDOG',
          false,
          `${module} has no watchdog: give its cards a profile, or add [[io.watchdog]]`,
        ),
      );
    if (watchdog.timeoutMs > LONGEST_PROOF_MS)
      throw new UserError(
        `The watchdog of ${module} waits too long to be proved here: pull its cable while a valve is open`,
      );
    return valve ? [{ module, valve, timeoutMs: watchdog.timeoutMs }] : [];
  });
  const from = (index: number): Outcome => {
    const test = tests[index];
    if (!test)
      return message(
        noteResult(
          context,
          'WATCHDOG',
          true,
          `The watchdog of ${tests.map(({ module }) => module).join(' and of ')} shut its valve`,
        ),
      );
    const { module, valve, timeoutMs } = test;
    const time = spanText(timeoutMs / SECOND_MS + 1);
    return asking(
      `Is the liquid supply shut? Then open ${nameOf(valve)}, and send ${module} nothing for ${time}?`,
      async () => {
        context.progress(`Leaving ${module} alone for ${time}`);
        await runTest(context, { to: 'watchdog', output: { card: valve.card, channel: valve.channel }, timeoutMs });
        const { outcome = 'running' } = autofill.proof ?? {};
        if (outcome === 'went off') return from(index + 1);
        throw new UserError(
          noteResult(
            context,
            'WATCHDOG',
            false,
            `On ${module}, ${valve.use} ${VERDICTS[outcome === 'running' ? 'no answer' : outcome]}`,
          ),
        );
      },
    );
  };
  return from(0);
}
