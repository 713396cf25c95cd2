import type { AnalysisResults } from '../commands/analysis/index.js';
import type { AutofillResults } from '../engine/status/autofill-types.js';
import type { CalcResults } from '../commands/calc/index.js';
import type { DatabaseResults } from '../commands/database/results.js';
import type { FigureResults } from '../commands/figures/index.js';
import type { Form } from './form.js';
import type { HelpResults } from '../commands/help/index.js';
import type { LogResults } from '../commands/log/index.js';
import type { LoginResults } from '../commands/login/index.js';
import type { PanelResults } from '../commands/panels/index.js';
import type { ScriptResults } from '../scripting/transcript.js';
import type { SpyReport } from '../engine/status/spy-types.js';
import type { SortResults } from '../commands/sort/results.js';

/** Each view's name, and the data that it draws. The data is also the command's `--json` result. */
export interface Results
  extends
    AutofillResults,
    HelpResults,
    LoginResults,
    LogResults,
    SortResults,
    DatabaseResults,
    AnalysisResults,
    PanelResults,
    ScriptResults,
    FigureResults,
    CalcResults {
  /** One line for the COMMAND region. The display stays as it is. */
  message: { message: string };
  /** Lines to be shown as they stand. */
  text: { text: string };
  spy: SpyReport;
}

export type Report<Name extends keyof Results = keyof Results> = {
  [View in Name]: { view: View; result: Results[View] };
}[Name];

export type Outcome = Report & {
  /** Makes the report anew, for a display that updates live. */
  refresh?: () => Report;
  /** A question that only the work so far could put, and what a yes then does. */
  followUp?: { question: string; run: () => Outcome | Promise<Outcome> };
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
