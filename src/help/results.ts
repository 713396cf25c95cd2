// The data of the manual's displays. It is also what `--json` prints, so fields are only ever added.
import type { Report } from '../syntax/outcome.js';

export interface Linked {
  /** The topics that it leads to, in the order of reading. */
  links: string[];
  /** The one that BROWSE has come to. */
  selected?: string;
}

export interface KeyUse {
  /** Named as in a key binding: `C-f`, `enter`, `l`. */
  keys: string[];
  line: string;
}

export interface Argument {
  /** As the syntax line has it. */
  label: string;
  optional: boolean;
  /** Such as "a whole number from 1 to 60". */
  rule: string | null;
  /** What Tab would offer. */
  values: string[];
}

/** What may follow a half-typed line. */
export interface NextArgument {
  typed: string;
  /** Why the command cannot run just now. */
  refusal: string | null;
  argument: Argument | null;
  /** Those not yet given, as `name=label`. */
  options: string[];
}

export interface HelpPage extends Linked {
  topic: string;
  summary: string;
  /** Null for a general topic. */
  syntax: string | null;
  /** Paragraphs, with examples and lists indented by four spaces. */
  text: string;
  keys: KeyUse[];
  next?: NextArgument;
}

export interface CommandEntry {
  name: string;
  shortest: string;
  syntax: string;
  summary: string;
}

export interface Chapter {
  title: string;
  pages: { topic: string; summary: string }[];
}

export interface HelpResults {
  help: HelpPage;
  helpIndex: Linked & { menu: string; commands: CommandEntry[]; topics: string[] };
  helpContents: Linked & { chapters: Chapter[] };
  helpMore: Linked & { tools: Chapter['pages']; chapters: { title: string; commands: string[] }[] };
  /** Best first. `stems` are the beginnings of words that were looked for. */
  helpSearch: Linked & { words: string; stems: string[]; hits: { topic: string; line: string }[] };
  helpFocus: Linked & {
    topic: string;
    summary: string;
    text: string;
    keys: (KeyUse & { summary: string })[];
    menu: string;
    commands: CommandEntry[];
  };
}

export type HelpReport = Report<keyof HelpResults>;

export function isHelp(report: Report | undefined): report is HelpReport {
  return report?.view.startsWith('help') ?? false;
}

declare module '../syntax/outcome.js' {
  interface Results extends HelpResults {}
}
