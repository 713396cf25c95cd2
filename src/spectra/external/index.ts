import { SIGNATURE } from './layout.js';

export { fromExternal } from './read-item.js';
export { toExternal } from './write-item.js';

/** True for any version, so that a later one is refused by name. */
export function isExternal(text: string): boolean {
  return text.trimStart().startsWith(`'${SIGNATURE}'`);
}
