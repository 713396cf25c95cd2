// Dialogs, information frames and hardcopy.
import { ask } from './host.js';
import { lookUp, mainFrame } from './panel-globals.js';
import { asText } from './words.js';

const BITMAPS = new Map([
  ['error', 'Error'],
  ['warning', 'Warning'],
]);

/** The number of the button that is pressed, or -1 for Esc. */
function dialog(title: string, text: unknown, buttons: string[], answers: object): number {
  return ask('dialog', { title, text: asText(text), buttons, width: lookUp('dialogWrapLength'), ...answers }) as number;
}

function errorReport(error: unknown, msg: unknown): string {
  const code = typeof error === 'string' || typeof error === 'number' ? String(error) : '';
  const meaning = code === '' ? '' : (ask('errorText', code.slice(0, 100)) as string);
  const cause = error instanceof Error ? error.message : code && [`Error ${code}`, meaning].filter(Boolean).join(': ');
  return [cause, asText(msg ?? '')].filter(Boolean).join('\n');
}

function hardcopy(name: unknown, how: object): void {
  ask('hardcopy', { name, widget: false, print: false, ...how });
}

function midasInformation(text: unknown, title = 'Information'): void {
  ask('information', { title, text: asText(text) });
}

export const dialogFunctions = {
  dialogWrapLength: 60,

  midasDialog(_window: unknown, title: string, text: unknown, bitmap: string, given: unknown, ...buttons: string[]) {
    const numbered = typeof given === 'number' && given in buttons ? given : -1;
    const preferred = typeof given === 'string' ? buttons.indexOf(given) : numbered;
    const heading = [BITMAPS.get(bitmap), title].filter(Boolean).join(': ');
    return dialog(heading, text, buttons, { preferred, unattended: preferred });
  },

  midasWarning: (msg: unknown) => void dialog('Warning', msg, ['Continue'], { preferred: 0, unattended: 0 }),
  midasReport: (msg: unknown) => void dialog('Report', msg, ['OK'], { preferred: 0, unattended: 0 }),

  midasConfirmation: (msg: unknown) =>
    Math.max(0, dialog('Confirm', msg, ['Cancel', 'Continue'], { preferred: 0, unattended: 0, yes: 1 })),

  midasError: (error: unknown, msg: unknown) =>
    Number(dialog('Error', errorReport(error, msg), ['Continue', 'Abort'], { preferred: 1, unattended: 1 }) !== 0),

  displayMidasErrorReport(_unused: unknown, error: unknown, msg: unknown): string {
    const report = errorReport(error, msg);
    const stack = (error instanceof Error ? error : new Error()).stack ?? '';
    if (dialog('Error', report, ['Continue', 'Trace Stack'], { preferred: 0, unattended: 0 }) === 1) {
      const own = stack.split('\n').filter((line) => !line.includes('egam:'));
      midasInformation([report, ...own].join('\n'), 'Stack trace');
    }
    return report;
  },

  removeMidasErrorReport: () => undefined,
  midasShowFile: (file: string) => void ask('showFile', file),
  midasInformation,
  midasSaveWindow: (name = mainFrame(), file?: string) => hardcopy(name, { file }),
  midasPrintWindow: (name = mainFrame()) => hardcopy(name, { print: true }),
  midasSaveObject: (name = lookUp('WIDGET'), file?: string) => hardcopy(name, { widget: true, file }),
  midasPrintObject: (name = lookUp('WIDGET')) => hardcopy(name, { widget: true, print: true }),
};
