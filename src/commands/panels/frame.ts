import { UserError } from '../../common/errors.js';
import { EVERY_MENU } from '../../syntax/command.js';
import { message } from '../../syntax/outcome.js';
import { keyword, option, optional, required, type Value, wholeNumber } from '../../syntax/params.js';
import { callPanel } from '../../workspace/panels/calls.js';
import type { Frame, Panels } from '../../workspace/panels/panels.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';

export const ON_ANY_SCREEN = { menus: EVERY_MENU, unlisted: true, needs: 'screen' } as const;

export const frameName: Value<Frame, Context> = {
  label: 'frame',
  parse: (typed, context) => context.workspace.panels.named(typed),
  complete: (_, context) => context.workspace.panels.frames.map(({ name }) => name),
};

/** Each frame of the tab in turn, closed ones included. After a report, the one that was in front. */
function nextFrame({ visible, icons, frames }: Panels): Frame | undefined {
  if (visible.length === 0) return icons.findLast(({ open }) => open) ?? icons.at(-1);
  return frames.find((frame) => visible.includes(frame) || icons.includes(frame));
}

export const frameCommand = defineCommand({
  ...ON_ANY_SCREEN,
  spelling: 'FRAME',
  summary: "Open, close, move or destroy a panel's frame",
  keys: [{ key: 'C-k', args: 'NEXT', when: (context) => nextFrame(context.workspace.panels) !== undefined }],
  params: {
    action: required(keyword('OPEN', 'CLOSE', 'NEXT', 'MOVE', 'CENTRE', 'DESTROY')),
    frame: optional(frameName),
    x: option(wholeNumber('column', 0, 499)),
    y: option(wholeNumber('row', 0, 199)),
  },
  run({ action, frame: given, x, y }, context) {
    const panels = context.workspace.panels;
    const frame = given ?? (action === 'NEXT' ? nextFrame(panels) : (panels.visible.at(-1) ?? nextFrame(panels)));
    if (!frame) throw new UserError('This tab has no frame: PANEL lists those that can be opened');
    if ((action === 'MOVE') !== (x !== undefined || y !== undefined)) {
      throw new UserError('x= and y= go with MOVE, which needs at least one of them');
    }
    if (action === 'CLOSE' && frame.owner) {
      return callPanel(frame.owner.script, 'click', { frame: frame.name, command: ':quit', widget: '' }, context);
    }
    const was = frame.place === 'centre' ? { x: 0, y: 0 } : frame.place;
    if (action === 'OPEN' || action === 'NEXT') panels.raise(frame);
    else if (action === 'MOVE') panels.move(frame, { x: x ?? was.x, y: y ?? was.y });
    else if (action === 'CENTRE') panels.move(frame, 'centre');
    else panels.destroy(frame);
    return message('');
  },
});
