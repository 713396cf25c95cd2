import type { TextFormat } from '../formats/format.js';
import { SIGNATURE } from './layout.js';

export const external: TextFormat = {
  name: 'egam external',
  recognises: (text) => text.trimStart().startsWith(`'${SIGNATURE}'`),
  read: async (text, file) => [(await import('./index.js')).fromExternal(text, file)],
};
