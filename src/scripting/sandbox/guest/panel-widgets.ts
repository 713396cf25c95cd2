// Making frames and changing their widgets. Functions stay on this side, and the rest goes to the console.
import { ask } from './host.js';
import { mainFrame, type Procedure, self } from './panel-globals.js';

type Options = Record<string, unknown>;

/** By the widget's name, and by the frame's, in lower case. */
export const commands = new Map<string, Procedure>();
export const redisplays = new Map<string, Procedure>();
export const made = { frames: 0 };

const isOptions = (given: unknown): given is Options => given instanceof Object && !Array.isArray(given);

function keep(all: Map<string, Procedure>, name: unknown, what: string, given: unknown): void {
  const key = String(name).toLowerCase();
  if (typeof given === 'function') all.set(key, given as Procedure);
  else if (given === undefined || given === null) all.delete(key);
  else throw new Error(`${key}: ${what} must be a function`);
}

function plain({ command, deaf, ...options }: Options, name: unknown, replacing: boolean): Options {
  if (replacing || command !== undefined) keep(commands, name, 'command', command);
  return deaf === undefined ? options : { readOnly: deaf, ...options };
}

function described(given: unknown): unknown {
  if (Array.isArray(given)) return given.map(described);
  if (!isOptions(given)) return given;
  const options = plain(given, given.name, 'name' in given);
  if (Array.isArray(options.buttons)) {
    options.buttons = options.buttons.map((name: unknown) => (typeof name === 'string' ? { name } : name));
  }
  for (const key of ['rows', 'pages', 'panes', 'buttons']) if (key in options) options[key] = described(options[key]);
  return options;
}

function createFrame({ rows, redisplay, ...given }: Options = {}): void {
  const { name = mainFrame() } = given;
  const titles = name === mainFrame() ? { title: self('frame-title'), icon: self('icon-title') } : {};
  keep(redisplays, name, 'redisplay', redisplay);
  ask('createFrame', { ...titles, ...given, name, rows: described(rows) });
  made.frames++;
}

function setWidgets(all: Record<string, Options>): void {
  const changes = Object.entries(all).map(([name, options]) => [name, plain(options, name, false)]);
  ask('setWidgets', Object.fromEntries(changes));
}

const getWidget = (name: string): Options => ask('getWidget', name) as Options;

export const widgetFunctions = {
  createFrame,
  setFrame: (changes: Options, name = mainFrame()) => void ask('setFrame', { ...changes, name }),
  setWidgets,
  setWidget: (name: string, changes: Options) => setWidgets({ [name]: changes }),
  setValue: (name: string, value: unknown) => setWidgets({ [name]: { value } }),
  getWidget,
  getValue: (name: string) => getWidget(name).value,
  displaySize: () => ask('displaySize'),
  peek: (line: string) => ask('peek', line),
  whyNot: (command: string) => ask('whyNot', command),
};
