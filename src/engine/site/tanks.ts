// The `[[autofill.tanks]]` tables.
import { z } from 'zod';
import { MANIFOLD_LETTERS, manifoldLetter } from '../../autofill/config/array.js';
import { channelFields, labelText } from '../../autofill/config/tables.js';
import { sortedDistinct } from '../../common/collections.js';

const LETTERS = 'give letters in quotes, such as "A" or "A-C,F"';

function indexesOf(text: string): number[] {
  return text.split(/[,;\s]+/).flatMap((range) => {
    const [first = 0, last = first] = range.split('-').map((letter) => MANIFOLD_LETTERS.indexOf(letter));
    return Array.from({ length: Math.abs(last - first) + 1 }, (_, offset) => Math.min(first, last) + offset);
  });
}

const manifolds = z
  .union([z.string(), z.array(z.string())], LETTERS)
  .transform((typed) =>
    [typed]
      .flat()
      .join()
      .trim()
      .toUpperCase()
      .replace(/\s*[-–]\s*/g, '-'),
  )
  .pipe(z.string().regex(/^[A-L](-[A-L])?([,;\s]+[A-L](-[A-L])?)*$/, LETTERS))
  .transform((text) => sortedDistinct(indexesOf(text)));

const tank = z.strictObject({
  name: labelText,
  manifolds,
  valve: z.strictObject(channelFields, 'write it as { card = 0x0400, channel = 0 }').optional(),
  gauge: z.boolean().default(true),
});

export const tankTables = z
  .array(tank)
  .superRefine((tanks, context) => {
    tanks.forEach(({ name, manifolds: fed, valve }, index) => {
      const complain = (setting: string, message: string): void =>
        context.addIssue({ code: 'custom', path: [index, setting], message });
      if (tanks.slice(0, index).some((other) => other.name === name)) complain('name', 'another tank has this name');
      if (valve || !Array.isArray(fed)) return;
      const valved = tanks.filter((other) => other.valve && Array.isArray(other.manifolds));
      const shared = fed.find((each) => valved.some((other) => other.manifolds.includes(each)));
      if (shared !== undefined)
        complain('valve', `this tank needs a valve, as the other tank of manifold ${manifoldLetter(shared)} has one`);
    });
  })
  .default([]);
