import { arrayOf } from '../../autofill/cycle/state.js';
import { describeFault, parseFault } from '../../autofill/plant/fault-text.js';
import { type Fault, type FaultKind, FAULTS } from '../../autofill/plant/faults.js';
import { UserError } from '../../common/errors.js';
import { engineOf } from '../../engine/call-context.js';
import { message, type Report } from '../../syntax/outcome.js';
import { keyword, optional, text, wholeNumber } from '../../syntax/params.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { display } from './show.js';

const KINDS = Object.keys(FAULTS) as FaultKind[];
const speedFactor = wholeNumber('the speed', 1, 10_000);

const what = keyword<FaultKind | 'MEND' | 'SPEED'>(...KINDS, 'MEND', 'SPEED');

function simulationReport(context: Context): Report {
  const { speed = 1, plant } = engineOf(context).autofill.simulation ?? {};
  const available = KINDS.map((fault) => ({
    fault,
    targets: FAULTS[fault].targets.join('|').replace('nothing', ''),
    effect: FAULTS[fault].effect,
  }));
  return { view: 'simulation', result: { speed, faults: plant?.faults.map(describeFault) ?? [], available } };
}

/** MEND takes a fault's name, a target, or nothing for all. */
function faultsToMend(typed: string | undefined, context: Context): Fault[] {
  const faults = engineOf(context).autofill.simulation?.plant?.faults ?? [];
  const wanted = typed?.toUpperCase();
  const chosen = faults.filter(
    (fault) => wanted === undefined || wanted === 'ALL' || describeFault(fault).split(' ').includes(wanted),
  );
  if (chosen.length === 0)
    throw new UserError(typed === undefined ? 'Nothing is broken' : `No fault matches "${typed}"`);
  return chosen;
}

export const sim = defineCommand({
  spelling: 'SIm',
  menus: ['AUTOFILL'],
  summary: 'Break or mend the simulated plant, or speed up time',
  views: ['simulation'],
  needs: 'engine',
  privilege: 'intervene',
  unavailable: ({ engine }) => (engine?.autofill.simulation ? undefined : 'SIM works only on a simulated plant'),
  params: { action: optional({ ...what, label: 'fault|MEND|SPEED' }), target: optional(text('target')) },
  async run({ action, target }, context) {
    const { autofill } = engineOf(context);
    if (action === undefined) return display(context, simulationReport);
    if (action === 'SPEED') {
      const speed = speedFactor.parse(target ?? '', context);
      await autofill.request({ to: 'plant', speed });
      return message(speed === 1 ? 'Time runs at its usual speed.' : `Time runs ${speed} times as fast.`);
    }
    if (action === 'MEND') {
      const mend = faultsToMend(target, context);
      await autofill.request({ to: 'plant', mend });
      return message(`Mended ${mend.map(describeFault).join(', ')}.`);
    }
    const inject = parseFault(action, target, { array: arrayOf(autofill.state), settings: autofill.settings });
    await autofill.request({ to: 'plant', inject });
    return message(`${describeFault(inject)}: ${FAULTS[action].effect}.`);
  },
});
