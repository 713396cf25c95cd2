// Saving and printing what the screen shows.
import { extname } from 'node:path';
import { counted } from '../../common/words.js';
import { FORMATS, holdsPages } from '../../figures/devices/formats.js';
import { siteStateOf } from '../../scripting/context.js';
import { TEXT_EXTENSIONS } from '../../spectra/extensions.js';
import { message, type Outcome } from '../../syntax/outcome.js';
import { keyword, missing, option, optional, type Param, required, text, type Value } from '../../syntax/params.js';
import { newFileName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { changeItems, withFreeNames } from '../../workspace/database/saving.js';
import { screenOf } from '../../workspace/panels/calls.js';
import type { Capture } from '../../workspace/panels/panels.js';
import { allWidgets } from '../../workspace/panels/tree.js';
import { type Command, defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { type Destination, send } from '../figures/destination.js';
import { ON_ANY_SCREEN } from './frame.js';

export const REGIONS = ['INFO', 'DISPLAY', 'COMMAND', 'STATUS'] as const;

const part: Value<string, Context> = {
  ...text('part'),
  complete: (typed, context) => [
    ...['SCREEN', 'WINDOW', 'WIDGET', ...REGIONS],
    ...context.workspace.panels.frames.flatMap(({ name, rows }) => [
      name,
      ...(typed.includes('.') ? allWidgets(rows).flatMap((spec) => (spec.name ? `${name}.${spec.name}` : [])) : []),
    ]),
  ],
};

const captureOf = (wanted: string | undefined, context: Context): Capture =>
  screenOf(context).capture(wanted ?? 'WINDOW');
const asFile = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

function freeName(context: Context, extension = 'txt'): string {
  const database = databaseOf(context);
  const stem = context.workspace.panels.visible.at(-1)?.name ?? 'screen';
  for (let number = 1; ; number++) {
    const name = `${stem}${number}.${extension}`;
    if (database.stamp(name) === null) return name;
  }
}

function save(lines: readonly string[], file: string, context: Context, remark = ''): Promise<Outcome> {
  return changeItems(context, {
    done: `Saved ${counted(lines.length, 'line')} in ${file}${remark}`,
    fields: { file, lines: lines.length },
    targets: [file],
    generated: remark ? [file] : [],
    work: (database, options) => database.writeFile(file, asFile(lines), options),
  });
}

async function draw({ rows }: Capture, to: Destination, context: Context, remarks: string[] = []): Promise<Outcome> {
  const { drawScreen } = await import('../../figures/dump/index.js');
  const drawing = drawScreen('egam screen', rows, holdsPages(to.format));
  return send(drawing, to, context, { remarks, fields: { lines: rows.length } });
}

const fileValue = newFileName('file', 'plain text or a picture', [...TEXT_EXTENSIONS, ...FORMATS]);
const promptedFile: Param<string, Context> = {
  ...required(fileValue),
  read([typed], context) {
    if (typed !== undefined) return fileValue.parse(typed, context);
    // Paper cannot show a suggestion being rubbed out.
    if (context.terminal?.abilities.kind === 'dumb') return freeName(context);
    const prompt = { text: 'Save it as text in which file? Esc gives up.', suggestion: freeName(context) };
    throw missing(fileValue, context, false, prompt);
  },
};

const saveScreen = defineCommand({
  ...ON_ANY_SCREEN,
  spelling: 'SAVESCREEN',
  summary: 'Save the screen, or a part of it, as text or a picture',
  keys: [{ key: 'C-s', args: '', when: ({ terminal }) => !terminal?.abilities.xonXoff }],
  params: { file: promptedFile, of: option(part) },
  run({ file, of }, context) {
    const [capture, format] = [
      captureOf(of, context),
      FORMATS.find((each) => extname(file).toLowerCase() === `.${each}`),
    ];
    return format ? draw(capture, { file, format }, context) : save(capture.lines, file, context);
  },
});

const print = defineCommand({
  ...ON_ANY_SCREEN,
  spelling: 'PRINT',
  summary: 'Print the screen, a region, a frame or a widget',
  // On the command line, Ctrl-P is the previous command.
  keys: [{ key: 'C-p', args: '', when: (context) => context.workspace.panels.visible.length > 0 }],
  params: { part: optional(part), format: option(keyword('TEXT', 'POSTSCRIPT')) },
  async run({ part, format }, context) {
    const capture = captureOf(part, context);
    const { lines } = capture;
    const { printerOf, sendToPrinter } = await import('../../engine/printer.js');
    const printer = printerOf(context);
    const toFile = !printer && context.engine?.autofill.simulation;
    if ((format?.toLowerCase() ?? printer?.format) === 'postscript') {
      if (!toFile) return draw(capture, { file: undefined, format: 'ps' }, context);
      const to = (): Destination => ({ file: freeName(context, 'ps'), format: 'ps', generated: true });
      return withFreeNames(() => draw(capture, to(), context, ['This simulated site has no printer']));
    }
    if (toFile)
      return withFreeNames(() => save(lines, freeName(context), context, ', as this simulated site has no printer'));
    await sendToPrinter(asFile(lines), context, siteStateOf(context));
    return message(`Sent ${counted(lines.length, 'line')} to the printer`, { lines: lines.length });
  },
});

export const hardcopyCommands: readonly Command[] = [saveScreen, print];
