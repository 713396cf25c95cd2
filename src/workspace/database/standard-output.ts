// Files that go to standard output, as `out=-` asks, instead of to the disk.
import type { StandardOutput } from '../../access/port-host.js';
import { UserError } from '../../common/errors.js';
import { STANDARD_OUTPUT } from '../../spectra/database/names.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import type { Value } from '../../syntax/params.js';
import type { LoginContext } from '../workspace.js';
import { type Changes, changeItems } from './saving.js';

// eslint-disable-next-line no-control-regex
const UNFIT_FOR_A_TERMINAL = /[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffd]/;

function standardOutputOf({ standardOutput, workspace }: LoginContext): StandardOutput {
  if (standardOutput) return standardOutput;
  throw new UserError(
    workspace.hasScreen
      ? '"-" means standard output, which a screen does not have: name a file, or use "egam exec" or "ssh HOST COMMAND"'
      : '"-" means standard output, which cannot take a file here (with --json, for example): name a file',
  );
}

/** A name for a new file that may also be `-`. */
export function orStandardOutput(name: Value<string, LoginContext>): Value<string, LoginContext> {
  return {
    ...name,
    parse(given, context) {
      // Other commands have taught people to write out=, also where the name comes by its place.
      const typed = given.replace(/^out=(?=.)/i, '');
      if (typed !== STANDARD_OUTPUT) return name.parse(typed, context);
      standardOutputOf(context);
      return typed;
    },
  };
}

export interface FileToWrite extends Pick<Changes, 'done' | 'fields' | 'generated' | 'question'> {
  file: string;
  content: Uint8Array | string;
  /** What `done` says that the user must be told even when the file goes to standard output. */
  remarks?: readonly string[];
}

/** Writes a file after the usual question, or sends it to standard output, where nothing else is then printed. */
export async function writeOut(
  context: LoginContext,
  { file, content, remarks = [], ...changes }: FileToWrite,
): Promise<Outcome> {
  if (file !== STANDARD_OUTPUT) {
    const work: Changes['work'] = (database, options) => database.writeFile(file, content, options);
    return changeItems(context, { ...changes, targets: [file], work });
  }
  const output = standardOutputOf(context);
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  if (output.isTerminal && UNFIT_FOR_A_TERMINAL.test(new TextDecoder().decode(bytes))) {
    throw new UserError(
      'That is not text, and would garble the terminal: send it to a file with >, and do not give ssh the -t option',
    );
  }
  await output.write(bytes);
  for (const remark of remarks) context.notices?.add(remark);
  return message('', changes.fields);
}
