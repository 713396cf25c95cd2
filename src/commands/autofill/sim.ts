import { cardName, manifoldLetter } from '../../autofill/config/array.js';
import { cardsOf } from '../../autofill/config/wiring.js';
import { arrayOf } from '../../autofill/cycle/state.js';
import { type Fault, type FaultKind, FAULTS, type FaultTarget } from '../../autofill/plant/faults.js';
import { parseManifold } from '../../autofill/positions.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { defineCommand } from '../command.js';
import { type Context, engineOf } from '../context.js';
import { message, type Report } from '../outcome.js';
import { keyword, optional, text, wholeNumber } from '../params.js';
import { display } from './show.js';
import { occupiedPosition, parseCard } from './values.js';

const KINDS = Object.keys(FAULTS) as FaultKind[];
const speedFactor = wholeNumber('the speed', 1, 10_000);

const what = keyword<FaultKind | 'MEND' | 'SPEED'>(...KINDS, 'MEND', 'SPEED');

function describeFault({ kind, on, id }: Fault): string {
  const target = { position: id, manifold: manifoldLetter(id), card: cardName(id), dewar: id + 1, nothing: '' }[on];
  return `${kind} ${target}`.trim();
}

function parseTarget(kind: FaultKind, typed: string | undefined, context: Context): Fault {
  const { state, settings } = engineOf(context).autofill;
  const targets: readonly FaultTarget[] = FAULTS[kind].targets;
  if (targets.includes('nothing') !== (typed === undefined)) {
    throw new UserError(`SIM ${kind} takes ${typed === undefined ? `a ${listed(targets, 'or')}` : 'nothing more'}`);
  }
  if (typed === undefined) return { kind, on: 'nothing', id: 0 };
  if (targets.includes('dewar'))
    return { kind, on: 'dewar', id: wholeNumber('the dewar', 1, state.dewars.length).parse(typed, context) - 1 };
  if (targets.includes('card')) {
    const cards = cardsOf({ array: arrayOf(state), settings }).map(({ address }) => address);
    if (!cards.includes(parseCard(typed)))
      throw new UserError(`The cards are ${cards.map(cardName).join(' ')}, not ${typed}`);
    return { kind, on: 'card', id: parseCard(typed) };
  }
  const manifold = parseManifold(typed) ?? Infinity;
  if (targets.includes('manifold') && manifold < state.manifolds.length) return { kind, on: 'manifold', id: manifold };
  return { kind, on: 'position', id: occupiedPosition.parse(typed, context).config.position };
}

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
    const inject = parseTarget(action, target, context);
    await autofill.request({ to: 'plant', inject });
    return message(`${describeFault(inject)}: ${FAULTS[action].effect}.`);
  },
});
