// What a panel's script can ask of the console.
import { basename, extname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { quoteWord, splitWords } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { service, type ServiceRequest, type Services } from '../../scripting/service.js';
import { screenOf } from '../../workspace/panels/calls.js';
import { dialogServices } from '../../workspace/panels/dialog-services.js';
import type { Frame } from '../../workspace/panels/panels.js';
import { Refresher } from '../../workspace/panels/refresher.js';
import { frameSchema, lookSchema, nameSchema, placeSchema } from '../../workspace/panels/specs.js';
import { allWidgets, checkRows, sameName, settleValue } from '../../workspace/panels/tree.js';
import { ownFrames, ownWidget, widgetServices } from '../../workspace/panels/widget-services.js';
import { Workspace } from '../../workspace/workspace.js';
import type { Context } from '../core/context.js';
import { findCommand, whyNot } from '../core/lookup.js';
import { perform } from '../core/perform.js';

const named = z.object({ name: nameSchema });

function ownFrame(name: string, request: ServiceRequest<Context>): Frame {
  const frame = ownFrames(request).find((each) => sameName(each.name, name));
  if (!frame) throw new UserError(`This script has no frame "${name}"`);
  return frame;
}

function createFrame({ name, rows, ...look }: z.output<typeof frameSchema>, request: ServiceRequest<Context>): void {
  const { script, context } = request;
  const panels = context.workspace.panels;
  screenOf(context);
  checkRows(rows);
  const earlier = panels.find(name);
  if (earlier && earlier.owner?.script.name !== script.name)
    throw new UserError(`The frame ${name} belongs to another script`);
  const others = ownFrames(request).flatMap((frame) => (frame === earlier ? [] : frame.rows));
  const names = allWidgets([...others, ...rows]).flatMap((spec) => spec.name?.toLowerCase() ?? []);
  const twice = names.find((each, index) => names.indexOf(each) !== index);
  if (twice !== undefined) throw new UserError(`Two widgets are named ${twice}`);
  allWidgets(rows).forEach(settleValue);
  panels.add({ name, look, rows }, (frame) => ({
    script,
    refresher: new Refresher(frame, script, context),
    release: script.hold(`frame ${name}`, () => panels.destroy(frame)),
  }));
}

/** Gets a command's result on a workspace that nobody sees, so that SHOW 12 changes neither tab nor working detector. */
async function peek(line: string, { context }: ServiceRequest<Context>): Promise<unknown> {
  const [first, ...words] = splitWords(line);
  const command = findCommand(first?.text ?? '', context);
  if (!command.peekable) {
    const names = context.builtIn.filter(({ peekable }) => peekable).map(({ name }) => name);
    throw new UserError(`peek takes only ${listed(names, 'or')}: use egam() to run ${command.name}`);
  }
  const reason = whyNot(command, context);
  if (reason !== undefined) throw new UserError(reason);
  const unseen = { ...context, workspace: new Workspace(false) };
  return (await command.bind(words, unseen).run()).result;
}

const hardcopy = named.extend({ widget: z.boolean(), print: z.boolean(), file: z.string().min(1).optional() });

export const panelServices: Services<Context> = {
  ...widgetServices,
  ...dialogServices,
  createFrame: service('createFrame', frameSchema, createFrame),
  peek: service('peek', z.string(), peek),

  taskName: (_, { script: { name } }) =>
    basename(name, extname(name))
      .replace(/\W/g, '_')
      .replace(/^(?![a-z])/i, 'p')
      .slice(0, 40),

  displaySize: (_, { context }) => screenOf(context).displaySize(),

  whyNot: service('whyNot', z.string().max(40), (name, { context }) => whyNot(findCommand(name, context), context)),

  diagnose: service('The diagnostic log', z.string(), (text, { script, context }) =>
    context.workspace.panels.diagnose(script.name, text),
  ),

  setFrame: service('setFrame', lookSchema.extend(named.shape), ({ name, ...changes }, request) => {
    const frame = ownFrame(name, request);
    const before = frame.look;
    frame.look = { ...before, ...changes };
    if (!isDeepStrictEqual(before, frame.look)) request.context.workspace.panels.changed();
  }),

  frame: service(
    'The frame',
    named.extend({ action: z.enum(['open', 'show', 'close', 'destroy', 'centre']) }),
    ({ name, action }, request) => {
      const panels = request.context.workspace.panels;
      const frame = ownFrame(name, request);
      if (action === 'open') frame.cutsFooter = true;
      if (action === 'centre') panels.move(frame, 'centre');
      else panels[action === 'open' || action === 'show' ? 'raise' : action](frame);
    },
  ),

  positionFrame: service('positionFrame', placeSchema.extend(named.shape), ({ name, x, y }, request) =>
    request.context.workspace.panels.move(ownFrame(name, request), { x, y }),
  ),

  hardcopy: service('Saving or printing', hardcopy, async ({ name, widget, print, file }, request) => {
    const { context } = request;
    const part = widget ? `${ownWidget(name, request).frame.name}.${name}` : `${ownFrame(name, request).name}.`;
    const line = print ? `PRINT ${part}` : `SAVESCREEN of=${part} ${file === undefined ? '' : quoteWord(file)}`;
    if (!print && file === undefined) screenOf(context).submit(line.trim());
    else await context.print?.(await perform(line, context));
  }),
};
