/** A Modbus module's input registers, coils or discrete inputs. */
export type Table = 'registers' | 'coils' | 'inputs';

interface CardTraits {
  /** The VME card that it stands for, which the screens still name. */
  model: string;
  /** As a message calls it. */
  phrase: string;
  /** Where its channels are on a module. A card of registers can have a scale and an offset. */
  table: Table;
}

/** Every kind of card that a site file can name. */
export const CARD_KINDS = {
  adc: { model: 'XVME560', phrase: 'an adc card', table: 'registers' },
  relay: { model: 'XVME260', phrase: 'a relay card', table: 'coils' },
  input: { model: 'XVME240', phrase: 'an input card', table: 'inputs' },
} as const satisfies Record<string, CardTraits>;

export type CardKind = keyof typeof CARD_KINDS;
