// The option panel: the settings of the selected object, or of the page.
import { DEFAULTS_OF, type Figure, isPanel, objectNamed, type Settings } from '../../figures/figure/figure.js';
import { type Unit, unitsOf } from '../../figures/figure/groups.js';
import type { Field, Form } from '../../syntax/form.js';
import type { LoginContext } from '../workspace.js';
import { previewIn } from './current.js';
import { PAGE_SETTINGS, SETTINGS, SETTINGS_OF, spelt } from './settings.js';

const DEFAULT = 'default';
/** What the objects of a group can share without losing their own places or words. */
const SHARED = ['font', 'colour', 'fill', 'pen', 'dash'] as const;
const NOT_FOR: Record<'line' | 'plane', readonly string[]> = {
  line: ['levels', 'image', 'contours'],
  plane: ['peaks', 'legend', 'results', 'both', 'histogram', 'dashed', 'polymarker', 'polyline', 'spline'],
};

function fieldFor(action: string, name: string, value: string, choices?: readonly string[]): Field {
  const [label, command] = [name.charAt(0).toUpperCase() + name.slice(1), `FIGURE ${action} ${name}={}`];
  return choices
    ? { kind: 'menu', label, command, choices, value: value || (choices[0] ?? '') }
    : { kind: 'text', label, command, value };
}

/** Each field shows the value of the first object that has the setting. */
function groupForm(figure: Figure, { name: title, members }: Unit): Form {
  const objects = members.map((name) => objectNamed(figure, name));
  const fields = SHARED.flatMap((name) => {
    const object = objects.find(({ kind }) => SETTINGS_OF[kind].includes(name));
    return object ? fieldFor('SET', name, spelt(SETTINGS, object.settings, name), SETTINGS[name].choices) : [];
  });
  return { title, fields: [...fields, fieldFor('SET', 'name', title)] };
}

export function formFor(context: LoginContext): Form | undefined {
  const { document } = context.workspace.figureEditor;
  if (!document || !previewIn(context.workspace)) return undefined;
  const { figure, selection } = document;
  const [first, ...others] = selection;
  if (first === undefined) {
    const names = ['width', 'height', 'font', 'colour'] as const;
    const fields = names.map((name) =>
      fieldFor('PAGE', name, spelt(PAGE_SETTINGS, figure.page, name), PAGE_SETTINGS[name].choices),
    );
    return { title: 'The page', fields };
  }
  const [unit, second] = unitsOf(figure, selection);
  if (unit?.isGroup && !second) return groupForm(figure, unit);
  const object = objectNamed(figure, first);
  const suits = (word: string): boolean =>
    !isPanel(object) || !NOT_FOR[object.plotted?.panel.kind ?? 'line'].includes(word);
  const field = (name: keyof Settings): Field => {
    const choices = SETTINGS[name].choices?.filter(suits);
    const value = spelt(SETTINGS, object.settings, name) || spelt(SETTINGS, DEFAULTS_OF[object.kind] ?? {}, name);
    return fieldFor('SET', name, value, choices && (name === 'style' ? [DEFAULT, ...choices] : choices));
  };
  const fields = SETTINGS_OF[object.kind].filter(suits).map(field);
  if (others.length > 0) return { title: `${first} and ${others.length} more`, fields };
  return { title: first, fields: [...fields, fieldFor('SET', 'name', first)] };
}
