// The site file can be edited after the configuration was compiled, and then no longer fit it.
import { type ArrayConfig, cardName, channelName } from '../../autofill/config/array.js';
import { channelKey, INHIBIT_USE, wiringOf } from '../../autofill/config/wiring.js';
import { groupBy } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import type { Misfit } from '../../common/toml.js';
import type { Site } from './site.js';

const SETTINGS_OF_USES = [
  [new RegExp(`^${INHIBIT_USE}$`), 'dewar_inhibit'],
  [/^interlock /, 'interlocks'],
  [/^tank /, 'tanks'],
  [/PT100$/, 'pt100'],
] as const;

/** Channels with two uses, such as the dewar inhibit on a valve. */
export function channelClashes(array: ArrayConfig, { settings }: Site): Misfit[] {
  return [...groupBy(wiringOf({ array, settings }), channelKey).values()].flatMap(([first, ...others]) => {
    const use = others.at(-1)?.use;
    if (!first || use === undefined) return [];
    const setting = SETTINGS_OF_USES.find(([pattern]) => pattern.test(use))?.[1] ?? 'manual_keys';
    const uses = [first, ...others].map((wire) => wire.use).join(' and as ');
    const message = `channel ${channelName(first)} would serve as ${uses}: mend site.toml, or else mend the source and run "egam dgen"`;
    return { path: ['autofill', setting], message };
  });
}

export function checkAgainstSite(array: ArrayConfig, site: Site): void {
  const [clash] = channelClashes(array, site);
  if (clash) throw new UserError(clash.message.replace(/^c/, 'C'));
}

/** Cards that the configuration uses and the site file lacks, or gives as another kind. */
export function missingCards(array: ArrayConfig, { settings, io }: Site): Misfit[] {
  if (io.driver !== 'modbus') return [];
  const wires = wiringOf({ array, settings });
  const unused = io.cards.findIndex(({ address }) => !wires.some(({ card }) => card === address));
  return [...groupBy(wires, ({ card }) => card)].flatMap(([address, [wire]]) => {
    const index = io.cards.findIndex((card) => card.address === address);
    const kind = io.cards[index]?.kind;
    if (!wire || kind === wire.kind || (kind === 'input' && wire.use === INHIBIT_USE)) return [];
    // A card that nothing uses is most likely the missing one, with its address mistyped.
    const path = index >= 0 ? ['io', 'card', index, 'kind'] : ['io', 'card', unused, 'address'];
    return { path, message: `there is no ${wire.kind} card ${cardName(address)}, which the ${wire.use} is on` };
  });
}
