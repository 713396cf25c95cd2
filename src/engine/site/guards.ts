// What a site must declare before its state can be OK.
import { cardName } from '../../autofill/config/array.js';
import { moduleName } from '../../autofill/io/modbus/plan.js';
import { groupBy } from '../../common/collections.js';
import type { Misfit } from '../../common/toml.js';
import type { Site } from './site.js';

export interface MissingGuard extends Misfit {
  subject: string;
  cure: string;
}

export function missingGuards({ io, alerts }: Site): MissingGuard[] {
  if (io.driver === 'simulator') {
    const message = 'the site lists real cards but runs the simulator, so no real detector is filled';
    const cure = 'write driver = "modbus" in [io], or remove the cards';
    return io.listsCards ? [{ subject: 'driver', path: ['io', 'driver'], message, cure }] : [];
  }
  const declared = [...io.watchdogs, ...io.withoutWatchdog].map(moduleName);
  const unguarded = io.cards.filter((card) => card.kind === 'relay' && !declared.includes(moduleName(card)));
  const watchdogs = [...groupBy(unguarded, moduleName).values()].flatMap((cards) =>
    cards.slice(0, 1).map((card) => ({
      subject: `watchdog ${cardName(card.address)}`,
      path: ['io', 'card', io.cards.indexOf(card)],
      message: `relay card ${cardName(card.address)} has no watchdog, so nothing shuts its valves if this machine dies`,
      cure: `give it a profile that arms one, or add [[io.watchdog]] with card = 0x${cardName(card.address)}. To do without one, also write enabled = false there`,
    })),
  );
  if (alerts && (!alerts.enabled || alerts.mail || alerts.webhooks.length > 0)) return watchdogs;
  const message = 'there is no way to send an alert, so nobody who is away hears of an alarm';
  const cure = 'add [alerts.mail] or [[alerts.webhooks]], or write enabled = false in [alerts] to do without alerts';
  return [...watchdogs, { subject: 'alerts', path: ['alerts'], message, cure }];
}
