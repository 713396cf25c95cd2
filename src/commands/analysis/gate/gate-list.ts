import { orUndefined, UserError } from '../../../common/errors.js';
import { counted } from '../../../common/words.js';
import type { Note } from '../../../spectra/items.js';
import { gateListIn, type GateTerm } from '../../../syntax/gate-expressions.js';
import { message } from '../../../syntax/outcome.js';
import { option, optional, required, type Value } from '../../../syntax/params.js';
import { itemName, newItemName } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import { changeItems, saveItem } from '../../../workspace/database/saving.js';
import { defineCommand } from '../../core/command.js';
import { ON_ITEMS } from '../../database/editing.js';
import { readGateList } from './choosing.js';

const gates: Value<GateTerm[]> = { label: 'gates', parse: gateListIn };

/** `325` and `325.0keV` are one gate. */
const meaningOf = (term: GateTerm): string =>
  term.type === 'list'
    ? term.name
    : String(term.type === 'place' ? [term.value, term.unit] : [term.from, term.to, term.unit]);
const textsOf = (terms: readonly GateTerm[]): string[] => [
  ...new Map(terms.map((term) => [meaningOf(term), term.text])).values(),
];

export const gateList = defineCommand({
  ...ON_ITEMS,
  spelling: 'GATELIST',
  summary: 'Keep a named list of gates, for GATE @name',
  params: {
    name: required(itemName('name', ['note', 'window1d'])),
    gates: optional(gates),
    add: option(gates),
    remove: option(gates),
  },
  async run({ name: typed, gates: given, add = [], remove = [] }, context) {
    const [name, database] = [typed.replace(/^@/, ''), databaseOf(context)];
    const isEdit = add.length + remove.length > 0;
    const exists = orUndefined(() => database.find(name, ['note', 'window1d'])) !== undefined;
    const before = given ?? (exists || add.length === 0 ? await readGateList(context, name) : []);
    const absent = remove.find((term) => !before.some((each) => meaningOf(each) === meaningOf(term)));
    if (absent)
      throw new UserError(`${name} has no gate ${absent.text}: it has ${textsOf(before).join('+') || 'none'}`);
    const unwanted = new Set(remove.map(meaningOf));
    const texts = textsOf([...before.filter((term) => !unwanted.has(meaningOf(term))), ...add]);
    const said = `${counted(texts.length, 'gate')}${texts.length > 0 ? `: ${texts.join('+')}` : ''}`;
    if (!given && !isEdit) return message(`${name} has ${said}`, { gates: texts });
    const text = texts.join('\n');
    if (given || !exists) {
      const item: Note = { type: 'note', title: 'Gate list', comments: [], text };
      return saveItem(context, { item, name: newItemName().parse(name, context) }, 'Saved the gate list', {
        gates: texts,
      });
    }
    const exact = database.findChangeable(name, ['note']);
    return changeItems(context, {
      done: `${name} now has ${said}`,
      fields: { names: [exact], gates: texts },
      work: (inner) => inner.update(exact, (item) => ({ ...item, text })),
    });
  },
});
