// The commands that say which detector is where.
import { parseSerial } from '../../autofill/config/array.js';
import { LABEL_CHARACTERS } from '../../autofill/config/records.js';
import { type Detector, isInService } from '../../autofill/cycle/state.js';
import { parsePosition } from '../../autofill/positions.js';
import { UserError } from '../../common/errors.js';
import { listed, printable } from '../../common/words.js';
import { engineOf } from '../../engine/call-context.js';
import type { Outcome } from '../../syntax/outcome.js';
import { option, optional, required, type Value } from '../../syntax/params.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { ADMINISTERS, done, request } from './request.js';
import { occupiedPosition, wiredPosition } from './values.js';

const onePosition: Value<number> = { label: 'position', parse: parsePosition };

const detectorName: Value<string> = {
  label: 'name',
  parse(typed) {
    const name = printable(typed).trim().normalize();
    if (name !== '' && Array.from(name).length <= LABEL_CHARACTERS) return name;
    throw new UserError(`A name has from 1 to ${LABEL_CHARACTERS} characters`);
  },
};

const LABEL = { name: option(detectorName), serial: option({ label: 'serial', parse: parseSerial }) };
const nameOf = ({ config }: Detector): string => `${config.info}${config.serial ? ` (${config.serial})` : ''}`;

const insert = defineCommand({
  ...ADMINISTERS,
  spelling: 'INsert',
  summary: 'Put a detector into an empty position, where it starts as avoided',
  params: { position: required(onePosition), ...LABEL },
  run: ({ position, name, serial }, context) =>
    request(context, [position], { kind: 'insert', name, serial }, 'inserted, and avoided until UNAVOID'),
});

const remove = defineCommand({
  ...ADMINISTERS,
  spelling: 'REmove',
  summary: 'Take an avoided detector out of the array',
  params: { position: required(onePosition) },
  run: ({ position }, context) =>
    request(context, [position], { kind: 'remove' }, 'removed; its wiring and presets are kept'),
});

async function exchange(first: Detector, second: Detector, context: Context): Promise<Outcome> {
  const positions: [number, number] = [first.config.position, second.config.position];
  const [refusal] = (await engineOf(context).autofill.request({ to: 'exchange', positions })).refused;
  if (refusal) throw new UserError(`Not done. ${refusal.position}: ${refusal.reason}`);
  const moves = [[first, second] as const, [second, first] as const]
    .filter(([from]) => from.config.present)
    .map(([from, to]) => `${nameOf(from)} is at ${to.config.position}`);
  const rule = "Each takes its new position's schedule and limits, and is not filled until UNAVOID";
  return done(context, [listed(moves, 'and'), moves.length > 1 ? rule : rule.replace('Each', 'It')], { positions });
}

const swap = defineCommand({
  ...ADMINISTERS,
  spelling: 'SWAP',
  summary: 'Put another detector in, or move one to another position',
  params: { place: required(wiredPosition), other: optional(wiredPosition), ...LABEL },
  confirm({ place, other, name, serial }) {
    if (other && (name ?? serial) !== undefined)
      throw new UserError('A detector that is moved keeps its name: LABEL changes that');
    if (other === place) throw new UserError('Give two different positions');
    if (!other && name === undefined)
      throw new UserError('Give name= for the new detector, or a second position to change places with');
    const filled = [place, other].flatMap((each) => (each && isInService(each) ? String(each.config.position) : []));
    return filled.length > 0 ? `Stop filling ${listed(filled, 'and')} until UNAVOID, and swap?` : undefined;
  },
  run({ place, other, name, serial }, context) {
    if (other) return exchange(place, other, context);
    const leaving = place.config.present ? `has replaced ${nameOf(place)}` : 'is in';
    const effect = `${name ?? ''} ${leaving}, and is not filled until UNAVOID`;
    return request(context, [place.config.position], { kind: 'swap', name, serial }, effect);
  },
});

const label = defineCommand({
  ...ADMINISTERS,
  spelling: 'LABEL',
  unlisted: true,
  summary: "Correct a detector's name or serial number, and keep its history",
  params: { detector: required(occupiedPosition), ...LABEL },
  run({ detector, name, serial }, context) {
    if ((name ?? serial) === undefined) throw new UserError('Give name=, serial= or both');
    const { config } = detector;
    const now = nameOf({
      ...detector,
      config: { ...config, info: name ?? config.info, serial: serial ?? config.serial },
    });
    return request(
      context,
      [config.position],
      { kind: 'label', name, serial },
      `now called ${now}, with its history kept`,
    );
  },
});

export const swapCommands: readonly Command[] = [insert, remove, swap, label];
