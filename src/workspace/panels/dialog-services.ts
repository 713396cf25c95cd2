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

const MAX_TEXT_LENGTH = 1_000_000;
const MAX_POPUPS = 8;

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
  const panels = context.workspace.panels;
  if (panels.popups.length >= MAX_POPUPS) throw new UserError(`${MAX_POPUPS} dialogs are waiting already`);
  const answered = new Promise<number>((resolve, reject) => {
    const remove = (): void => {
      if (panels.popups.includes(popup)) panels.popups.splice(panels.popups.indexOf(popup), 1);
      signal.removeEventListener('abort', stop);
      workspace.off('interrupt', stop);
      panels.changed();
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
    panels.popups.push(popup);
    panels.changed();
  });
  return waitFor(answered, context);
}

async function inform(title: string, text: string, context: LoginContext): Promise<void> {
  const panels = context.workspace.panels;
  if (!panels.screen) return context.print?.({ view: 'text', result: { text } });
  const taken = (name: string): boolean => {
    const frame = panels.find(name);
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
  panels.add({ name, look: { title }, rows });
}

export const dialogServices: Services<LoginContext> = {
  dialog: service('A dialog', dialog, async ({ unattended, yes, ...popup }, { context }) => {
    const kept = context.buttons?.shift();
    if (kept !== undefined && kept < popup.buttons.length) return kept;
    if (isAttended(context)) {
      const pressed = await popUp(popup, context);
      context.given?.answers.buttons.push(pressed);
      return pressed;
    }
    await context.print?.({ view: 'text', result: { text: `${popup.title}: ${popup.text}` } });
    return yes !== undefined && (await context.confirm?.(popup.text)) ? yes : unattended;
  }),

  errorText: service('midasError', z.string().max(100), (code) => causeOf({ code, message: '' })),

  information: service(
    'midasInformation',
    z.object({ title: z.string().max(200), text: z.string().max(MAX_TEXT_LENGTH) }),
    ({ title, text }, { context }) => inform(title, text, context),
  ),

  showFile: service('midasShowFile', z.string().min(1).max(200), (name, { context }) =>
    inform(name, readTextFile(databaseOf(context).resolve(name), MAX_TEXT_LENGTH, name), context),
  ),
};
