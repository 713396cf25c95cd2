// What any command needs to name, read and save items.
import type { Database } from '../../spectra/database/index.js';

export { itemName, itemPattern, newName } from './values.js';
export { changeItems, saveItem, saveItems } from './saving.js';
export { databaseOf } from './open.js';
export type { Database };
