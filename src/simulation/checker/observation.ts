import type { Alarm } from '../../autofill/alarms/alarm.js';
import type { Reply, Request } from '../../autofill/cycle/requests.js';
import type { CycleState, FillRecord } from '../../autofill/cycle/state.js';

/** What the checker is shown after each step of the controller. It looks at the plant for itself. */
export interface Observation {
  /** The time that it really is. It never jumps. */
  trueMs: number;
  /** What the machine's clock says. */
  wallMs: number;
  /** Whether this is the first step after the power came on, or after a DGEN. */
  booted: boolean;
  order: { request: Request; reply: Reply } | undefined;
  /** What this step hands to the store. */
  records: readonly FillRecord[];
  /** What the screens show. These are the controller's claims, to be held against the plant and the orders. */
  shown: CycleState;
  alarms: () => readonly Alarm[];
}

export const RULES = {
  cold: 'no crystal passes its danger point without an alarm',
  service: 'no detector leaves service unnoticed',
  limit: 'no valve is open past its limit',
  unasked: 'no valve opens without a fill that is due or asked for',
  due: 'every due fill happens or alarms',
  liquid: 'no fill is recorded OK without liquid',
  avoided: 'an avoided detector is never filled',
  stuck: "a valve that is stuck open is not fed again without a person's word",
  guards: 'a bad site file, a restarted module and a stray output are each dealt with',
  kept: 'what was acknowledged survives a power cut',
} as const;

export type Rule = keyof typeof RULES;

/** A broken promise. The message says what was seen. */
export class Violation extends Error {
  constructor(
    readonly rule: Rule,
    seen: string,
  ) {
    super(seen);
  }
}
