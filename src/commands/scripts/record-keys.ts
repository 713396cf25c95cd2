// RECORD KEYS: what is pressed at a console, saved as a script for `egam keys`.
import { describeError, UserError } from '../../common/errors.js';
import { timersOf } from '../../engine/call-context.js';
import { KeyRecorder } from '../../scripting/key-recorder.js';
import { hasExtension } from '../../spectra/extensions.js';
import type { CommandRun } from '../../syntax/command-run.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { databaseOf } from '../../workspace/database/open.js';
import { writeOut } from '../../workspace/database/standard-output.js';
import type { Context } from '../core/context.js';

function openingLines({ terminal, engine, caller, workspace }: Context): string[] {
  const nowMs = engine?.autofill.nowMs();
  const startsOn = engine ? 'AUTOFILL' : 'SPECTRA';
  return [
    '# Recorded at a console. Add "expect" lines to make it a test.',
    `terminal ${terminal?.abilities.kind}`,
    `size ${terminal?.size.columns}x${terminal?.size.rows}`,
    ...(nowMs === undefined
      ? ['site none']
      : [
          `clock ${new Date(nowMs).toISOString().slice(0, 19).replace('T', ' ')}`,
          `login --no-password ${caller.user}`,
        ]),
    ...(workspace.admin ? ['command ADMIN'] : []),
    ...(workspace.tab === startsOn ? [] : [`command TAB ${workspace.tab}`]),
  ];
}

export function startRecordingKeys(name: string | undefined, context: Context): Outcome {
  const { workspace, terminal, engine, caller } = context;
  if (!terminal || context.scriptDepth) throw new UserError('Keys can be recorded only at a console');
  if (workspace.keyRecorder) throw new UserError(`Keys are being recorded already, for ${workspace.keyRecorder.file}`);
  if (name === undefined) throw new UserError('Name the file for the keys, as in RECORD KEYS night.keys');
  const file = hasExtension(name) ? name : `${name}.keys`;
  const database = databaseOf(context);
  if (database.kindAt(file)) throw new UserError(`${file} exists already: give another name`);
  const path = database.resolve(file);
  const recorder = new KeyRecorder(file, path, openingLines(context), terminal.size, timersOf(context).nowMs());
  const judge = ({ command, scripted, outcome }: CommandRun): void => {
    if (workspace.keyRecorder !== recorder) workspace.off('commandRan', judge);
    else if (command?.secretText && !scripted) recorder.dropLastLine(`${command.name} is left out.`);
    else if (outcome && !scripted) recorder.commandWorked();
    else if (!command && !scripted) recorder.dropLastLine();
  };
  workspace.keyRecorder = recorder;
  workspace.on('commandRan', judge).once('closed', () => {
    if (workspace.keyRecorder !== recorder) return;
    save(recorder, true, { ...context, signal: new AbortController().signal }).catch((error: unknown) =>
      engine?.logbook.add('refused', `The recorded keys were lost: ${describeError(error)}`, caller),
    );
  });
  return message(`Recording your keys for ${file}. RECORD STOP or QUIT saves them.`);
}

function save(recorder: KeyRecorder, withLastLine: boolean, context: Context): Promise<Outcome> {
  const done = `Saved the keys in ${recorder.file}. "egam keys" presses them again.`;
  return writeOut(context, {
    file: recorder.path,
    content: recorder.script(withLastLine),
    done,
    fields: { file: recorder.file },
  });
}

/** The recording goes on if it cannot be saved. */
export async function stopRecordingKeys(recorder: KeyRecorder, context: Context): Promise<Outcome> {
  const outcome = await save(recorder, false, context);
  context.workspace.keyRecorder = undefined;
  return outcome;
}
