// What any command needs to name, read and save items.
import type { Database } from '../../spectra/database/index.js';

export { itemName, itemPattern, newName } from '../../workspace/database/names.js';
export { changeItems, saveItem, saveItems } from '../../workspace/database/saving.js';
export { databaseOf } from '../../workspace/database/open.js';
export type { Database };
