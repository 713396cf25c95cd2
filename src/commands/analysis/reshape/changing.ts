import { UserError } from '../../../common/errors.js';
import { SPECTRUM_KINDS } from '../../../spectra/item-types.js';
import { defineCommand } from '../../core/command.js';
import { numberIn, single, sizeIn } from '../../../syntax/numbers.js';
import { option } from '../../../syntax/params.js';
import { blockShown, blocksMarked, blockTyped, RANGES } from '../../../workspace/boxes/channel-blocks.js';
import { make, out, RESHAPES, source } from './making.js';

export const changeChannels = defineCommand({
  ...RESHAPES,
  spelling: 'CHANGECHANNELS',
  summary: 'Make a spectrum with one value in some of its channels',
  params: {
    name: source(SPECTRUM_KINDS),
    ...RANGES,
    to: option(single('counts', numberIn)),
    error: option(single('counts', sizeIn)),
    out,
  },
  run: ({ name, x, y, to = 0, error = null, out }, context) =>
    make(context, {
      ...{ name, out, kinds: SPECTRUM_KINDS, suffix: 'changed' },
      plan(subject) {
        const typed = blockTyped(subject, [x, y]);
        const blocks = typed ? [typed] : blocksMarked(subject.box);
        if (blocks.length === 0) throw new UserError('Give the channels with x=, or mark them with a gate or two tags');
        return { type: 'channels', blocks, value: to, error };
      },
    }),
});

export const changeRange = defineCommand({
  ...RESHAPES,
  spelling: 'CHANGERANGE',
  summary: 'Make a spectrum that is cut short, or extended with zeros',
  params: { name: source(SPECTRUM_KINDS), ...RANGES, out },
  run: ({ name, x, y, out }, context) =>
    make(context, {
      ...{ name, out, kinds: SPECTRUM_KINDS, suffix: 'part' },
      plan(subject) {
        const { box } = subject;
        const [marked, ...more] = blocksMarked(box);
        const block =
          blockTyped(subject, [x, y]) ?? (more.length > 0 ? undefined : (marked ?? (box && blockShown(box))));
        if (!block) throw new UserError('Give the new range with x=, or mark it with one gate or two tags');
        return { type: 'range', block };
      },
    }),
});
