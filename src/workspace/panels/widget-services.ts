// Reading and changing the widgets of a script's frames.
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { UserError } from '../../common/errors.js';
import { service, type ServiceRequest, type Services } from '../../scripting/service.js';
import type { LoginContext } from '../workspace.js';
import { applyMethod } from './methods.js';
import type { Frame } from './panels.js';
import { nameSchema, type Spec, specSchema } from './specs.js';
import { checkRows, settleValue, widgetNamed } from './tree.js';

/** These make a frame's shape, which only `createFrame` sets. */
const FIXED = ['type', 'name', 'buttons', 'pages', 'panes', 'orient'];

const changesSchema = z
  .record(z.string(), z.record(z.string(), z.unknown()))
  .refine((all) => Object.keys(all).length <= 150, 'change at most 150 widgets at once');

export function ownFrames({ script, context }: ServiceRequest<LoginContext>): Frame[] {
  return context.workspace.panels.frames.filter(({ owner }) => owner?.script === script);
}

export function ownWidget(name: string, request: ServiceRequest<LoginContext>): { frame: Frame; spec: Spec } {
  for (const frame of ownFrames(request)) {
    const spec = widgetNamed(frame.rows, name);
    if (spec) return { frame, spec };
  }
  throw new UserError(`There is no widget "${name}"`);
}

/** The options that would differ. The screen knows a long list by its identity, so what is equal is kept. */
function differencesFrom(
  spec: Spec,
  changes: Record<string, unknown>,
  request: ServiceRequest<LoginContext>,
): [string, unknown][] {
  const { name = '' } = spec;
  const fixed = FIXED.find((key) => key in changes);
  if (fixed) throw new UserError(`${name}: ${fixed} cannot be changed, except by createFrame`);
  const wanted = service(name, specSchema, (parsed) => parsed)({ ...spec, ...changes }, request) as Spec;
  settleValue(wanted);
  return Object.entries(wanted).filter(
    ([key, value]) => !FIXED.includes(key) && !isDeepStrictEqual(value, Reflect.get(spec, key)),
  );
}

/** Makes all of the changes, or none. */
function setWidgets(all: z.output<typeof changesSchema>, request: ServiceRequest<LoginContext>): void {
  const targets = Object.entries(all).map(([name, changes]) => ({ ...ownWidget(name, request), changes }));
  if (new Set(targets.map(({ spec }) => spec)).size < targets.length) throw new UserError('A widget is named twice');
  const edits = targets.flatMap(({ frame, spec, changes }) =>
    differencesFrom(spec, changes, request).map(([key, value]) => {
      return { frame, spec, key, value, before: Reflect.get(spec, key) as unknown };
    }),
  );
  for (const { spec, key, value } of edits) Reflect.set(spec, key, value);
  try {
    for (const { rows } of new Set(edits.map(({ frame }) => frame))) checkRows(rows);
  } catch (error) {
    for (const { spec, key, before } of edits) Reflect.set(spec, key, before);
    throw error;
  }
  if (edits.length > 0) request.context.workspace.panels.changed();
}

const callSchema = z.object({
  name: nameSchema,
  method: z.string(),
  args: z.array(z.union([z.string(), z.number()], 'give texts and numbers only')).max(10_001),
});

/** `press` tells the script which of its handlers to call. */
function callWidget(
  { name, method, args }: z.output<typeof callSchema>,
  request: ServiceRequest<LoginContext>,
): { returns?: unknown; press?: { frame: string; widget: string } } {
  const { frame, spec } = ownWidget(name, request);
  const { returns, changes, button } = applyMethod(spec, method, args);
  if (changes) setWidgets({ [button?.name ?? name]: changes }, request);
  return button && !changes ? { press: { frame: frame.name, widget: button.name } } : { returns };
}

export const widgetServices: Services<LoginContext> = {
  getWidget: service('getWidget', nameSchema, (name, request) => ownWidget(name, request).spec),
  setWidgets: service('setWidget', changesSchema, setWidgets),
  callWidget: service('callWidget', callSchema, callWidget),
};
