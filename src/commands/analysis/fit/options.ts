// The choices that the key f fits with.
import { BACKGROUNDS } from '../../../analysis/fitting/background.js';
import { SHAPES } from '../../../analysis/fitting/peak-options.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { type Form, withForm } from '../../../syntax/form.js';
import { message, type Outcome } from '../../../syntax/outcome.js';
import { option } from '../../../syntax/params.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { fitInBox } from '../../../workspace/fits/current.js';
import { onSpectrum } from './regions.js';
import { backgroundKind, choice, shapeKind, type TypedSettings } from './settings.js';

const CHOICES = {
  shape: SHAPES,
  background: BACKGROUNDS,
  fwhm: ['shared', 'free'],
  position: ['free', 'fixed', 'shared'],
} as const;
type Choices = { [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] };

const USUAL: Choices = { shape: 'gauss', background: 'linear', fwhm: 'shared', position: 'free' };
const LABELS = { shape: 'Shape', background: 'Background', fwhm: 'Widths', position: 'Positions' };
const chosen = new WeakMap<Workspace, Choices>();

export const choicesOf = ({ workspace }: Context): Choices => chosen.get(workspace) ?? USUAL;

/** What is typed comes before what was chosen. */
export function withChoices(context: Context, typed: TypedSettings): TypedSettings {
  const { shape, background, fwhm, position } = choicesOf(context);
  return {
    ...typed,
    shape: typed.shape ?? shape,
    background: typed.background ?? background,
    fwhm: typed.fwhm ?? [fwhm],
    position: typed.position ?? [position],
  };
}

function panelOf(context: Context): Form {
  const fields = (Object.keys(CHOICES) as (keyof Choices)[]).map((name) => ({
    kind: 'menu' as const,
    label: LABELS[name],
    command: `FITOPTIONS ${name}={}`,
    value: choicesOf(context)[name],
    choices: CHOICES[name],
  }));
  return { title: 'Fit', fields };
}

/** The fit in the box follows a change, and one UNDO takes back both. */
async function change(context: Context, choices: Choices): Promise<Outcome> {
  const { workspace } = context;
  const [before, { steps }] = [choicesOf(context), workspace.database.memory];
  const words = Object.entries(choices).map(([name, value]) => `${name}=${value}`);
  const box = fitInBox(context)?.fromGates ? workspace.boxes.current : undefined;
  const earlier = box && { fit: box.fit, view: box.view };
  chosen.set(workspace, choices);
  steps.add('FITOPTIONS', () => {
    chosen.set(workspace, before);
    if (box) Object.assign(box, earlier);
    return [];
  });
  if (!box) return message(`Fits in a box use ${words.join(' ')}`, choices);
  const { runFit } = await import('./run.js');
  return runFit(context, { typed: [], inBox: true, partOfStep: true }, withChoices(context, {}));
}

export const fitOptions = defineCommand({
  spelling: 'FITOPTIONS',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Choose the shape and background for fits in a box',
  keys: [{ key: 'F', args: '', hint: 'F fit options', when: onSpectrum }],
  params: {
    shape: option(shapeKind),
    background: option(backgroundKind),
    fwhm: option(choice('shared|free', CHOICES.fwhm)),
    position: option(choice('free|fixed|shared', CHOICES.position)),
  },
  run(typed, context) {
    const given = Object.entries(typed).filter(([, value]) => value !== undefined);
    const choices = { ...choicesOf(context), ...Object.fromEntries(given) };
    if (given.length > 0) return change(context, choices);
    const words = context.workspace.hasScreen ? [] : Object.entries(choices).map((pair) => pair.join('='));
    return withForm(message(words.join(' '), choices), () => panelOf(context));
  },
});
