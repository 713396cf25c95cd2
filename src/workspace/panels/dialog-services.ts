// Pop-up dialogs and information frames.
import { z } from 'zod';
import { causeOf, UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { waitFor } from '../../engine/call-context.js';
import { service, type Services } from '../../scripting/service.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import type { Popup } from './panels.js';
import type { Rows } from './specs.js';

const LONGEST_TEXT = 1_000_000;
const MOST_POPUPS = 8;

const dialog = z.object({
  title: z.string().max(200),
  text: z.string().max(4000, 'too long for a dialog: use midasInformation'),
  width: z.int().min(10).max(500),
  buttons: z.array(z.string().max(30)).min(1).max(9),
  preferred: z.int().min(-1).max(8),
  /** The answer when nobody is there, and the one that `--yes` then stands for. */
  unattended: z.int(),
  yes: z.int().optional(),
});

/** False under `egam run`, and for a timer or a refresh. */
const isAttended = (context: LoginContext): boolean =>
  context.workspace.panels.screen !== undefined && context.idleUntil !== undefined;

function popUp(given: Omit<Popup, 'tab' | 'answer'>, context: LoginContext): Promise<number> {
  const { signal, workspace } = context;
  const desk = context.workspace.panels;
  if (desk.popups.length >= MOST_POPUPS) throw new UserError(`${MOST_POPUPS} dialogs are waiting already`);
  const answered = new Promise<number>((resolve, reject) => {
    const remove = (): void => {
      if (desk.popups.includes(popup)) desk.popups.splice(desk.popups.indexOf(popup), 1);
      signal.removeEventListener('abort', stop);
      workspace.off('interrupt', stop);
      desk.changed();
    };
    const stop = (): void => {
      remove();
      reject(new UserError('Stopped'));
    };
    const answer = (button: number): void => {
      remove();
      resolve(button);
    };
    const popup: Popup = { ...given, tab: workspace.tab, answer };
    signal.addEventListener('abort', stop);
    workspace.on('interrupt', stop);
    desk.popups.push(popup);
    desk.changed();
  });
  return waitFor(answered, context);
}

async function inform(title: string, text: string, context: LoginContext): Promise<void> {
  const desk = context.workspace.panels;
  if (!desk.screen) return context.print?.({ view: 'text', result: { text } });
  const taken = (name: string): boolean => {
    const frame = desk.find(name);
    return frame !== undefined && (frame.owner !== undefined || frame.look.title !== title);
  };
  let name = 'information';
  for (let number = 2; taken(name); number++) name = `information${number}`;
  const lines = text.split('\n', 200);
  const [w, h] = [Math.max(20, ...lines.map(({ length }) => length + 2)), lines.length];
  const rows: Rows = [
    [{ type: 'scroll', name: 'text', value: text, w: Math.min(w, 500), h: h > 8 ? 'fill' : h + 1 }],
    [{ type: 'buttons', buttons: [{ type: 'button', name: 'OK' }], default: 'OK' }],
  ];
  desk.add({ name, look: { title }, rows });
}

export const dialogServices: Services<LoginContext> = {
  dialog: service('A dialog', dialog, async ({ unattended, yes, ...popup }, { context }) => {
    if (isAttended(context)) return popUp(popup, context);
    await context.print?.({ view: 'text', result: { text: `${popup.title}: ${popup.text}` } });
    return yes !== undefined && (await context.confirm?.(popup.text)) ? yes : unattended;
  }),

  errorText: service('midasError', z.string().max(100), (code) => causeOf({ code, message: '' })),

  information: service(
    'midasInformation',
    z.object({ title: z.string().max(200), text: z.string().max(LONGEST_TEXT) }),
    ({ title, text }, { context }) => inform(title, text, context),
  ),

  showFile: service('midasShowFile', z.string().min(1).max(200), (name, { context }) =>
    inform(name, readTextFile(databaseOf(context).resolve(name), LONGEST_TEXT, name), context),
  ),
};
