import { printable } from '../../common/words.js';
import type { Column, Described, Item, Window1d } from '../items.js';
import { flawIn } from '../native/check.js';
import { FieldReader } from './field-reader.js';
import { groupsOf, readSpectrum } from './read-spectrum.js';

const TYPES = ['spectrum', 'scaler', 'graph', 'map', 'note', 'window1d', 'window2d'] as const;

/** Reads what `toExternal` wrote. A UserError gives `name`, the line and the cause. */
export function fromExternal(text: string, name: string): Item {
  const fields = new FieldReader(text, name);
  const type = fields.heading(TYPES);
  const title = fields.optionalText('TITLE');
  const comments = fields.list('COMMENTS', () => fields.text('COMMENT'));
  const item = readContent(fields, type, { title, comments });
  fields.finish();
  const flaw = flawIn(item);
  if (flaw !== undefined) throw fields.damage(`the item that ends here is not sound: ${printable(flaw)}`);
  return item;
}

function readContent(fields: FieldReader, type: Item['type'], described: Described): Item {
  switch (type) {
    case 'spectrum':
      return readSpectrum(fields, described);
    case 'scaler':
      return { type, ...described, value: fields.number('VALUE') };
    case 'graph':
    case 'map': {
      const x = readColumn(fields);
      const y = readColumn(fields, x.values.length);
      if (type === 'graph') return { type, ...described, x, y };
      return { type, ...described, x, y, z: readColumn(fields, x.values.length) };
    }
    case 'note':
      return { type, ...described, text: fields.text('TEXT') };
    case 'window1d':
      return { type, ...described, gates: readGates(fields) };
    case 'window2d':
      return { type, ...described, polygons: fields.list('POLYGONS', () => readCorners(fields)) };
  }
}

function readColumn(fields: FieldReader, points?: number): Column {
  const label = fields.optionalText('LABEL');
  const values = fields.numbers('VALUES', points);
  const minus = fields.optionalNumbers('MINUS', values.length);
  return { label, values, errors: minus && { minus, plus: fields.numbers('PLUS', values.length) } };
}

function readGates(fields: FieldReader): Window1d['gates'] {
  const numbers = fields.numbers('GATES');
  if (numbers.length % 3 !== 0) throw fields.damage("'GATES' needs three numbers for each gate");
  return groupsOf(3, numbers).map(([first = NaN, last = NaN, mark]) => {
    if (mark !== 0 && mark !== 1) throw fields.damage("a gate's third number must be 1 for background, or 0");
    return { first, last, background: mark === 1 };
  });
}

function readCorners(fields: FieldReader): [number, number][] {
  const numbers = fields.numbers('CORNERS');
  if (numbers.length % 2 !== 0) throw fields.damage("'CORNERS' needs two numbers for each corner");
  return groupsOf(2, numbers) as [number, number][];
}
