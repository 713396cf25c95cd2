// The MIDAS procedures for a task and its frames. A script may replace any of them with a function of its own.
import { ask, entries, globals, toJson } from './host.js';
import { dialogFunctions } from './panel-dialogs.js';
import { lookUp, mainFrame, procedure, self } from './panel-globals.js';
import { commands, made, redisplays, widgetFunctions } from './panel-widgets.js';

interface Click {
  frame: string;
  command: string;
  widget: string;
  value?: unknown;
}

const onFrame =
  (action: string) =>
  (name = mainFrame()): void =>
    void ask('frame', { name, action });
const [openFrame, closeFrame, destroyFrame] = [onFrame('open'), onFrame('close'), onFrame('destroy')];

function click(frame: string, command: string, widget: string, value: unknown): unknown {
  Object.assign(globals, { FRAME: frame, COMMAND: command, WIDGET: widget });
  if (command === ':quit') return procedure('clickQuit')?.(frame);
  const own = [widget, widget.toLowerCase()].map((name) => `click${name.charAt(0).toUpperCase()}${name.slice(1)}`);
  const name = [...(widget === '' ? [] : own), 'clickDefault'].find(procedure);
  const handler = name === undefined ? name : procedure(name);
  if (!handler) return ask('diagnose', `nothing handles ${frame} ${toJson(command)} ${widget} ${toJson(value)}`);
  if (handler.length > 1) throw new Error(`${name ?? ''} must take no argument, or one for the value`);
  return handler(value);
}

function start(): unknown {
  const makeFrame = procedure('makeFrame');
  if (globals.started) openFrame();
  else if (makeFrame) makeFrame();
  else throw new Error('A panel needs a function makeFrame, which calls createFrame');
  globals.started = 1;
  return procedure('clickRedisplay')?.();
}

function finish(): void {
  destroyFrame();
  globals.started = 0;
}

/** Waits for a handler that is async, and keeps its result in the script. */
async function done(result: unknown): Promise<void> {
  await result;
}

function handleClick({ frame, command, widget, value }: Click): unknown {
  Object.assign(globals, { FRAME: frame, COMMAND: command, WIDGET: widget });
  const own = commands.get(widget.toLowerCase());
  return own ? own(value) : procedure('click')?.(frame, command, widget, value);
}

function callWidget(name: string, method: string, ...args: unknown[]): unknown {
  const { returns, press } = ask('callWidget', { name, method, args: args.flat() }) as {
    returns?: unknown;
    press?: Pick<Click, 'frame' | 'widget'>;
  };
  return press ? handleClick({ ...press, command: '' }) : returns;
}

entries.click = (event: Click) => done(handleClick(event));

entries.redisplay = (frame: string) => done((redisplays.get(frame.toLowerCase()) ?? procedure('clickRedisplay'))?.());

entries.start = ({ again }: { again: boolean }) => {
  // A file that has made its frames as it ran needs no more starting.
  if (made.frames > 0 && !lookUp('makeFrame')) globals.started = 1;
  return done(again || made.frames === 0 ? procedure('start')?.() : undefined);
};

export const panelFunctions = {
  ...widgetFunctions,
  ...dialogFunctions,
  frameTitle: '',
  iconTitle: '',
  started: 0,
  FRAME: '',
  COMMAND: '',
  WIDGET: '',
  self,
  callWidget,
  click,
  clickQuit: closeFrame,
  start,
  finish,
  openFrame,
  bringToFront: openFrame,
  showFrame: onFrame('show'),
  closeFrame,
  destroyFrame,
  centreFrame: onFrame('centre'),
  positionFrame: (x: number, y: number, name = mainFrame()) => void ask('positionFrame', { name, x, y }),
};
