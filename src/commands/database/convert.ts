import { UserError } from '../../common/errors.js';
import { defineCommand } from '../command.js';
import { option, required, text } from '../params.js';

export const convert = defineCommand({
  spelling: 'CONVERT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Write an item in the format of another program',
  params: { item: required(text('item')), out: required(text('file')), format: option(text('format')) },
  run() {
    throw new UserError('No format can be written yet');
  },
});
