import type { DataTable } from '../common/data-table.js';
import type { Form } from './form.js';

/**
 * Each view's name, and the data that it draws. The data is also the command's `--json` result.
 * Each family of commands adds its own views with `declare module`.
 */
export interface Results {
  /** One line for the COMMAND region. The display stays as it is. */
  message: { message: string };
  /** Lines to be shown as they stand. */
  text: { text: string };
}

export type Report<Name extends keyof Results = keyof Results> = {
  [View in Name]: { view: View; result: Results[View] };
}[Name];

export type Outcome = Report & {
  /** Makes the report anew, for a display that updates live. */
  refresh?: () => Report;
  /** A question that only the work so far could put, and what a yes then does. `means` is the option that a yes stands for. */
  followUp?: { question: string; means?: string; run: () => Outcome | Promise<Outcome> };
  /** The report that a message stands for, where a box shows it instead. */
  drawnInBox?: Report;
  /** What `out=x.csv` writes, for an outcome whose view has no table of its own. */
  table?: DataTable;
  /** An option panel to open. `withForm` makes one that stays up to date. */
  form?: Form;
  refreshForm?: () => Form | undefined;
};

/** An outcome that is one line, with any further fields for scripts. An empty line shows nothing. */
export function message(text: string, fields: object = {}): Outcome {
  return { view: 'message', result: { message: text, ...fields } };
}

export function live(refresh: () => Report): Outcome {
  return { ...refresh(), refresh };
}

/** Adds a panel that follows the state: `make` is called for each frame, and closes it by returning undefined. */
export function withForm(outcome: Outcome, make: () => Form | undefined): Outcome {
  return { ...outcome, form: make(), refreshForm: make };
}

const MAX_NOTICES = 3;

/** Any result may have `notices`: what the user has to know of the data that the command read. */
export function withNotices(outcome: Outcome, notices: ReadonlySet<string> = new Set()): Outcome {
  if (notices.size === 0) return outcome;
  const more = notices.size - MAX_NOTICES;
  const shown = [...[...notices].slice(0, MAX_NOTICES), ...(more > 0 ? [`There are ${more} more such notices.`] : [])];
  return Object.assign({}, outcome, { result: { ...outcome.result, notices: shown } });
}

export function noticesOf({ result }: Report): string[] {
  return (result as { notices?: string[] }).notices ?? [];
}
