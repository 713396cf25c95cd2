// The choices that the key f fits with.
import type { Form } from '../../../syntax/form.js';
import { message, type Outcome, withForm } from '../../../syntax/outcome.js';
import { option } from '../../../syntax/params.js';
import { chosenIn } from '../../../workspace/fits/choosing.js';
import { fitInBox } from '../../../workspace/fits/current.js';
import { fitsOf } from '../../../workspace/fits/lists.js';
import { FIT_CHOICES, type FitChoices } from '../../../workspace/fits/state.js';
import { defineCommand } from '../../core/command.js';
import type { Context } from '../../core/context.js';
import { onSpectrum } from './regions.js';
import { fitBackgroundKind, choice, shapeKind, type TypedSettings } from './settings.js';

const LABELS = { shape: 'Shape', background: 'Background', fwhm: 'Widths', position: 'Positions' };

/** What is typed comes before what was chosen. */
export function withChoices(context: Context, typed: TypedSettings): TypedSettings {
  const { shape, background, fwhm, position } = context.workspace.fits.choices;
  return {
    ...typed,
    shape: typed.shape ?? shape,
    background: typed.background ?? background,
    fwhm: typed.fwhm ?? (typed.widths === undefined ? [fwhm] : undefined),
    position: typed.position ?? (typed.spacing ? undefined : [position]),
  };
}

function panelOf(context: Context): Form {
  const fields = (Object.keys(FIT_CHOICES) as (keyof FitChoices)[]).map((name) => ({
    kind: 'menu' as const,
    label: LABELS[name],
    command: `FITOPTIONS ${name}={}`,
    value: context.workspace.fits.choices[name],
    choices: FIT_CHOICES[name],
  }));
  return { title: 'Fit', fields };
}

/** The fit in the box follows a change, and one UNDO takes back both. */
async function change(context: Context, choices: FitChoices): Promise<Outcome> {
  const { workspace } = context;
  const [before, { steps }] = [context.workspace.fits.choices, workspace.database.memory];
  const words = Object.entries(choices).map(([name, value]) => `${name}=${value}`);
  const box = fitInBox(context)?.fromGates ? workspace.boxes.current : undefined;
  const earlier = box && { fit: box.fit, view: box.view };
  const list = box && fitsOf(box.current);
  const changes = list?.changes;
  workspace.fits.choices = choices;
  steps.add('FITOPTIONS', () => {
    workspace.fits.choices = before;
    if (box) Object.assign(box, earlier);
    if (list && changes) list.changes = changes;
    return [];
  });
  if (!box) return message(`Fits in a box use ${words.join(' ')}`, choices);
  const { runFit } = await import('./run.js');
  const keep = list?.numberOf(chosenIn(box) ?? { id: 0 }) ? undefined : 'OFF';
  return runFit(context, { typed: [], inBox: true, partOfStep: true, keep }, withChoices(context, {}));
}

export const fitOptions = defineCommand({
  spelling: 'FITOPTIONS',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Choose the shape and background for fits in a box',
  keys: [{ key: 'F', args: '', hint: 'F fit options', when: onSpectrum }],
  params: {
    shape: option(shapeKind),
    background: option(fitBackgroundKind),
    fwhm: option(choice('shared|free', FIT_CHOICES.fwhm)),
    position: option(choice('free|fixed|shared', FIT_CHOICES.position)),
  },
  run(typed, context) {
    const given = Object.entries(typed).filter(([, value]) => value !== undefined);
    const choices = { ...context.workspace.fits.choices, ...Object.fromEntries(given) };
    if (given.length > 0) return change(context, choices);
    const words = context.workspace.hasScreen ? [] : Object.entries(choices).map((pair) => pair.join('='));
    return withForm(message(words.join(' '), choices), () => panelOf(context));
  },
});
