import { groupBy, at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted, printable } from '../../common/words.js';

export interface Place {
  file: string;
  /** From 1. It is 0 for a setting of the site file, whose line is not known here. */
  line: number;
  /** Where the text is really written, when a macro brought it to this place. */
  origin?: { macro: string; file: string; line: number };
}

export interface Problem {
  file: string;
  line: number;
  message: string;
}

/** A problem that still knows which macro it came from. */
export interface Finding {
  place: Place;
  message: string;
}

const PROBLEMS_IN_MESSAGE = 10;
const EXCERPT_CHARACTERS = 32;

/** All that is wrong with a configuration source. */
export class SourceError extends UserError {
  override readonly name: string = 'SourceError';

  constructor(readonly problems: Problem[]) {
    const shown = problemLines(problems.slice(0, PROBLEMS_IN_MESSAGE));
    const hidden = problems.length - shown.length;
    super(printable([...shown, ...(hidden > 0 ? [`and ${hidden} more`] : [])].join('; ')));
  }
}

export function problemLines(problems: readonly Problem[]): string[] {
  return problems.map((problem) => `${placeText(problem)}: ${problem.message}`);
}

export function placeText({ file, line }: Place): string {
  return line > 0 ? `${file}:${line}` : file;
}

/** A piece of the source, quoted and short enough for a message. */
export function excerpt(text: string): string {
  const shown = printable(text);
  return `"${shown.length > EXCERPT_CHARACTERS ? `${shown.slice(0, EXCERPT_CHARACTERS)}...` : shown}"`;
}

/** Problems in order of file and line. A slip inside a macro is told once, however often the macro is used. */
export function problemsFrom(findings: readonly Finding[]): Problem[] {
  const causes = groupBy(findings, ({ place, message }) => `${placeText(place.origin ?? place)} ${message}`);
  const problems = [...causes.values()].map((alike) => {
    const { place, message } = at(alike, 0);
    const again = alike.length > 1 ? `, and ${counted(alike.length - 1, 'more use')}` : '';
    const note = place.origin ? ` (from ${place.origin.macro} at ${placeText(place.origin)}${again})` : '';
    return { file: place.file, line: place.line, message: printable(message + note) };
  });
  return [...groupBy(problems, ({ file }) => file).values()].flatMap((ofFile) =>
    ofFile.sort((a, b) => a.line - b.line),
  );
}
