// RECORD, REPLAY and MACRO.
import { extname } from 'node:path';
import { UserError } from '../../common/errors.js';
import { counted } from '../../common/words.js';
import { onBehalf } from '../../scripting/context.js';
import type { Macro } from '../../scripting/macro-recorder.js';
import { COMMANDS_EXTENSION, isJavaScript } from '../../scripting/source.js';
import { message } from '../../syntax/outcome.js';
import { anyOf, keyword, option, optional, text as anyText } from '../../syntax/params.js';
import { commandsForBox } from '../../workspace/boxes/remaking.js';
import { itemPattern, newName } from '../../workspace/database/names.js';
import { changeItems } from '../../workspace/database/saving.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { commandsOf } from '../core/lookup.js';
import { perform } from '../core/perform.js';
import { readSource, scriptName } from './names.js';
import { startRecordingKeys, stopRecordingKeys } from './record-keys.js';
import { ANYWHERE, takeYes } from './script-command.js';

function lastMacro({ workspace }: Context): Macro {
  const { macro, recording } = workspace.macroRecorder;
  if (recording) throw new UserError('A macro is being recorded: RECORD STOP or Ctrl-R ends it');
  if (!macro) throw new UserError('No macro has been recorded: RECORD or Ctrl-R starts one');
  return macro;
}

const record = defineCommand({
  ...ANYWHERE,
  spelling: 'RECORD',
  summary: 'Start or stop recording a macro, or a keystroke script',
  unrecorded: true,
  keys: [{ key: 'C-r', args: '' }],
  params: { action: optional(keyword('START', 'STOP', 'KEYS')), file: optional(newName('file')) },
  run({ action, file }, context) {
    const { macroRecorder: recorder, keyRecorder } = context.workspace;
    if (action === 'KEYS') return startRecordingKeys(file, context);
    if (file !== undefined) throw new UserError('Only RECORD KEYS takes a file. MACRO saves a macro');
    if (action === 'STOP' && keyRecorder && !recorder.recording) return stopRecordingKeys(keyRecorder, context);
    if (action === 'STOP' && !recorder.recording) throw new UserError('Nothing is being recorded');
    if (action === 'START' && recorder.recording) throw new UserError('A macro is being recorded already');
    if (!recorder.recording) {
      const { current } = context.workspace.boxes;
      recorder.start(current ? commandsForBox(current, context) : []);
      return message('Recording what you type, press and click. Ctrl-R or RECORD stops.');
    }
    const count = recorder.stop();
    const text = `Recorded ${counted(count, 'command')}. REPLAY runs the macro, and MACRO shows or saves it.`;
    return message(count === 0 ? 'Nothing was recorded.' : text, { commands: count });
  },
});

const replay = defineCommand({
  ...ANYWHERE,
  spelling: 'REPLAY',
  summary: 'Run the macro again, or on each spectrum of a pattern',
  unrecorded: true,
  params: { patterns: anyOf(itemPattern('--yes|pattern')), from: option(scriptName('file', 'scripts')) },
  async run({ patterns, from }, context) {
    const { yes, words } = takeYes(patterns);
    const { asCommands } = await import('../../scripting/macro.js');
    const recorded = (): string[] =>
      context.workspace.boxes.current ? lastMacro(context).lines : asCommands(lastMacro(context), commandsOf(context));
    const source =
      from === undefined ? { name: 'macro', text: recorded().join('\n') } : readSource(from, 'scripts', context);
    if (from !== undefined && isJavaScript(source)) throw new UserError(`${source.name} is JavaScript: give it to RUN`);
    return (await import('./replay.js')).replay(source, words, context, yes);
  },
});

const macro = defineCommand({
  ...ANYWHERE,
  spelling: 'MACRO',
  summary: 'Show the macro, or save it as a script',
  unrecorded: true,
  params: { file: optional(newName('file')) },
  async run({ file }, context) {
    const recorded = lastMacro(context);
    const commands = recorded.lines.join('\n');
    if (file === undefined)
      return { view: 'text', result: { text: commands.replace(/^/gm, context.workspace.hasScreen ? ' ' : '') } };
    const name = extname(file) === '' ? file + COMMANDS_EXTENSION : file;
    const { asCommands, asJavaScript } = await import('../../scripting/macro.js');
    const text = isJavaScript({ name, text: commands })
      ? asJavaScript(recorded, commandsOf(context))
      : `${asCommands(recorded, commandsOf(context)).join('\n')}\n`;
    return changeItems(context, {
      done: `Saved the macro as ${name}`,
      fields: { names: [name] },
      targets: [name],
      work: (database, options) => database.writeFile(name, text, options),
    });
  },
});

const useBoxes = defineCommand({
  ...ANYWHERE,
  spelling: 'USEBOXES',
  summary: 'Let a script put new spectra and fits in boxes, as a screen does',
  unrecorded: true,
  params: { lines: anyOf(anyText('"command"')) },
  async run({ lines }, context) {
    const { workspace } = context;
    workspace.usesBoxes = true;
    for (const line of workspace.boxes.current ? [] : lines) await perform(line, onBehalf(context, false));
    return message('', { boxes: workspace.boxes.all.length });
  },
});

export const macroCommands: readonly Command[] = [record, replay, macro, useBoxes];
