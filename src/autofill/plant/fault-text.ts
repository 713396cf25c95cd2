import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { cardName, manifoldLetter, parseCard } from '../config/array.js';
import { type Setup, supplyNames } from '../config/settings.js';
import { cardsOf } from '../config/wiring.js';
import { parseManifold, parsePosition } from '../positions.js';
import { type Fault, type FaultKind, FAULTS, type FaultTarget } from './faults.js';

/** `ICE 12`, as it is typed. */
export function describeFault({ kind, on, id }: Fault): string {
  const target = { position: id, manifold: manifoldLetter(id), card: cardName(id), dewar: id + 1, nothing: '' }[on];
  return `${kind} ${target}`.trim();
}

export function parseFault(kind: FaultKind, target: string | undefined, setup: Setup): Fault {
  const [{ detectors, manifolds }, dewars] = [setup.array, supplyNames(setup)];
  const targets: readonly FaultTarget[] = FAULTS[kind].targets;
  if (targets.includes('nothing') !== (target === undefined)) {
    throw new UserError(`${kind} takes ${target === undefined ? `a ${listed(targets, 'or')}` : 'nothing more'}`);
  }
  if (kind === 'INTERLOCK' && setup.settings.interlocks.length === 0)
    throw new UserError('This site has no interlock to trip: add one with [[autofill.interlocks]] in site.toml');
  if (target === undefined) return { kind, on: 'nothing', id: 0 };
  if (targets.includes('dewar')) {
    if (/^\d+$/.test(target) && dewars[Number(target) - 1]) return { kind, on: 'dewar', id: Number(target) - 1 };
    throw new UserError(`Give a dewar's number, from 1 to ${dewars.length}, not "${target}"`);
  }
  if (targets.includes('card')) {
    const cards = cardsOf(setup).map(({ address }) => address);
    if (cards.includes(parseCard(target))) return { kind, on: 'card', id: parseCard(target) };
    throw new UserError(`There is no card ${target}. The cards are ${cards.map(cardName).join(' ')}`);
  }
  const manifold = parseManifold(target) ?? Infinity;
  if (targets.includes('manifold') && manifold < manifolds.length) return { kind, on: 'manifold', id: manifold };
  const id = parsePosition(target);
  if (detectors.some(({ position, present }) => present && position === id)) return { kind, on: 'position', id };
  throw new UserError(`There is no detector at position ${id}`);
}
