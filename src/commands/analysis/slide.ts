import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import { spellGates, weightsOf } from '../../spectra/operations/slice.js';
import { MAX_CHANNELS } from '../../spectra/spectrum.js';
import { axis } from '../../syntax/numbers.js';
import { option, required, wholeNumber } from '../../syntax/params.js';
import { changeAll, currentBox } from '../../workspace/boxes/changes.js';
import { madeBy, type Making, movedBy, sliceRecipe, type SliceSettings } from '../../workspace/boxes/recipes.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { ON_A_BOX } from '../spectra/box-command.js';
import { slideGate } from './gate/gate.js';
import { currentGate } from './gate/showing.js';
import { inOneDimension } from './new-spectrum.js';

const NO_GATE = 'The current box is not a slice through gates';

function gatedSlice({ workspace }: Context): Making<SliceSettings> | undefined {
  const made = madeBy(sliceRecipe, workspace.boxes.current?.current);
  return made?.settings.gated.length ? made : undefined;
}

export const slide = defineCommand({
  ...ON_A_BOX,
  spelling: 'SLIDE',
  summary: 'Move the gates of a slice, and take the slice again',
  unlisted: true,
  unavailable: (context) => ((gatedSlice(context) ?? currentGate(context)) ? undefined : NO_GATE),
  keys: [
    { key: 'J', args: '-1', hint: 'J K sweep gate', when: inOneDimension },
    { key: 'K', args: '1', when: inOneDimension },
  ],
  params: { by: required(wholeNumber('channels', -MAX_CHANNELS, MAX_CHANNELS)), axis: option(axis) },
  run({ by, axis: wanted }, context) {
    const made = gatedSlice(context);
    const gate = made ? undefined : currentGate(context);
    if (gate && (wanted ?? gate.settings.axis) === gate.settings.axis) return slideGate(context, gate, by);
    if (!made) throw new UserError(gate ? `This gate is on ${axisName(gate.settings.axis)}` : NO_GATE);
    const { inputs, settings } = made;
    const along = wanted ?? at(settings.gated, settings.gated.length - 1);
    const index = settings.gated.indexOf(along);
    const window = inputs[index + 1];
    const item = window?.item;
    if (!window || item?.type !== 'window1d') throw new UserError(`This slice has no gate on ${axisName(along)}`);
    const offset = (settings.offsets[index] ?? 0) + by;
    const gates = movedBy(item.gates, offset);
    // It throws if a gate would leave the matrix.
    weightsOf(at(asSpectrum(at(inputs, 0).item).axes, along), gates, `${axisName(along)} of ${settings.name}`);
    return changeAll(context, 'SLIDE', () => {
      const offsets = settings.gated.map((_, each) => (each === index ? offset : (settings.offsets[each] ?? 0)));
      const visible = context.workspace.boxes.all.some((box) => box.window === window);
      if (visible) window.item = { ...item, gates: movedBy(item.gates, by) };
      else currentBox(context).current.settings = { ...settings, offsets };
      return `Gate ${axisName(along)}=${spellGates(gates)}`;
    });
  },
});
