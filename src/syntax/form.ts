import { quoteWord } from '../common/command-words.js';

interface Labelled {
  label: string;
  /** The command line that a change runs. `{}` stands for the new value, which is quoted if it needs to be. */
  command: string;
  disabled?: boolean;
}

export type Field = Labelled &
  (
    | { kind: 'check'; value: boolean; /** What `{}` becomes, if not ON and OFF. */ words?: [on: string, off: string] }
    | { kind: 'menu'; value: string; choices: readonly string[] }
    | { kind: 'text'; value: string }
    | { kind: 'list'; value: readonly string[]; choices: readonly string[]; several?: boolean }
  );

/** An option panel, as plain data. A full screen shows it beside the display, and anything else ignores it. */
export interface Form {
  title: string;
  fields: readonly Field[];
}

/** The line that gives a field a new value. Each choice from a list is a word of its own. */
export function lineForChange(field: Field, value: Field['value']): string {
  const [on, off] = (field.kind === 'check' ? field.words : undefined) ?? ['ON', 'OFF'];
  const words = typeof value === 'boolean' ? [value ? on : off] : [value].flat();
  return field.command.replace('{}', () => words.map(quoteWord).join(' '));
}
