import { quoteWord } from '../../common/command-words.js';
import { UserError } from '../../common/errors.js';
import { message } from '../../syntax/outcome.js';
import { anyOf, keyword, option, required, text } from '../../syntax/params.js';
import { callPanel } from '../../workspace/panels/calls.js';
import type { Spec } from '../../workspace/panels/specs.js';
import { allWidgets, checkShares, choicesOf, groupsIn, sameName, widgetNamed } from '../../workspace/panels/tree.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { frameName, ON_ANY_SCREEN } from './frame.js';

/** The line for something that the user has done to a widget. */
export function clickLine(frame: string, widget: string, values: readonly string[], chosen = false): string {
  return ['CLICK', frame, widget, ...values.map(quoteWord), ...(chosen ? ['how=choose'] : [])].join(' ');
}

function numberIn(word: string): number {
  if (word.trim() === '' || !Number.isFinite(Number(word))) throw new UserError(`"${word}" is not a number`);
  return Number(word);
}

function chosenFrom(spec: Spec, words: readonly string[], most: number): string[] {
  const choices = choicesOf(spec) ?? [];
  if (words.length > most) throw new UserError(`${spec.name ?? ''} takes one choice`);
  return words.map((word) => {
    const choice = choices.includes(word) ? word : choices.find((each) => sameName(each, word));
    if (choice === undefined) throw new UserError(`${spec.name ?? ''} has no "${word}"`);
    if (spec.type === 'menu' && spec.disabledItems.includes(choice)) throw new UserError(`${choice} is disabled`);
    return choice;
  });
}

/** Gives a widget the value that some words stand for, if a user could have done so. */
function take(spec: Spec, words: readonly string[], context: Context): void {
  const name = spec.name ?? '';
  const whole = words.join(' ');
  if (spec.type === 'button') {
    if (words.length > 0) throw new UserError(`${name} is a button, and takes no value`);
  } else if (spec.type === 'text') {
    if (spec.readOnly) throw new UserError(`${name} is read-only`);
    spec.value = whole.slice(0, 1900);
  } else if (spec.type === 'check') {
    spec.value = words.length === 0 ? !spec.value : keyword('ON', 'OFF').parse(whole, context) === 'ON';
  } else if (spec.type === 'checks' || spec.type === 'list') {
    const several = spec.type === 'checks' || spec.selectMode === 'multiple' || spec.selectMode === 'extended';
    spec.value = chosenFrom(spec, words, several ? Infinity : 1);
  } else if (spec.type === 'panes') {
    checkShares(spec.panes.length, words.map(numberIn));
    spec.value = words.map(numberIn);
  } else if (spec.type === 'gauge' && spec.step !== undefined) {
    const value = numberIn(whole);
    if (value < spec.min || value > spec.max) throw new UserError(`${name} goes from ${spec.min} to ${spec.max}`);
    spec.value = value;
  } else if (spec.type === 'menu' || spec.type === 'tabs' || spec.type === 'bars' || spec.type === 'diagram') {
    if (words.length === 0) throw new UserError(`Say which entry of ${name} to pick`);
    [spec.value] = chosenFrom(spec, words, 1);
  } else {
    throw new UserError(`${name} only shows things, and cannot be clicked or set`);
  }
}

export const click = defineCommand({
  ...ON_ANY_SCREEN,
  spelling: 'CLICK',
  summary: 'Press a button of a frame, or give a widget a value',
  params: {
    frame: required(frameName),
    widget: required({
      ...text('widget'),
      complete: (_, context: Context) =>
        context.workspace.panels.frames.flatMap(({ rows }) => allWidgets(rows).flatMap(({ name }) => name ?? [])),
    }),
    values: anyOf(text('value')),
    how: option(keyword('CHOOSE')),
  },
  run({ frame, widget, values, how }, context) {
    const spec = widgetNamed(frame.rows, widget);
    if (!spec) throw new UserError(`${frame.name} has no widget "${widget}"`);
    const around = allWidgets(frame.rows).filter((each) => groupsIn(each).flatMap(allWidgets).includes(spec));
    if ([spec, ...around].some(({ state, hidden }) => state === 'disabled' || hidden)) {
      throw new UserError(`${widget} is disabled`);
    }
    take(spec, values, context);
    const value = 'value' in spec ? spec.value : undefined;
    if (frame.owner) {
      const event = { frame: frame.name, command: how ? ':choose' : '', widget: spec.name, value };
      return callPanel(frame.owner.script, 'click', event, context);
    }
    // The one button of an information frame.
    context.workspace.panels.destroy(frame);
    return message('');
  },
});
