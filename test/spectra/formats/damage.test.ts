import { expect, test } from 'vitest';
import { UserError } from '../../../src/common/errors.js';
import { Random } from '../../../src/common/random.js';
import { checkingItem } from '../../../src/spectra/native/write.js';
import { finish } from '../../../src/spectra/turns.js';
import { BINARIES, COUNTS, open, TEXTS } from './samples.js';

const SAMPLES = Object.entries({ ...TEXTS, ...BINARIES }).map(([format, content]) => [format, Buffer.from(content)]);
const SPLICES = [
  '\0',
  '\xff\xff\xff\x7f',
  '\xff',
  '\n',
  '-',
  '"',
  ',',
  ';',
  '.',
  'e99',
  '99999999999',
  ' 0 ',
  '<',
  '$',
  '!',
  '&',
];

/** The items, or null for a refusal in one line that names the file. */
async function outcomeOf(content, name = 'sample') {
  const file = await open(content, name).catch((error) => {
    if (!(error instanceof UserError && /^[^\p{Cc}]*sample[^\p{Cc}]*$/u.test(error.message))) throw error;
  });
  file?.items.forEach((item) => finish(checkingItem(item, name)));
  return file?.items ?? null;
}

// A table has nothing that says how long it is.
test.each(SAMPLES.filter(([format]) => format !== 'text table'))(
  '%s cut anywhere never gives other counts',
  async (_, content) => {
    for (let length = 0; length < content.length; length += 1 + (content.length >> 9)) {
      const items = await outcomeOf(content.subarray(0, length));
      if (items) expect([length, ...items[0].counts.subarray(0, 8)]).toEqual([length, ...COUNTS]);
    }
  },
);

const OTHERS = [
  ['a bare table', Buffer.from('0,1.5,20,4.4\n1,2.5,30,5.5\n2,3.5,9,3\n'), 'sample'],
  ['a matrix as CSV', Buffer.from('y\\x,0,1\n0,5,6\n1,7,8\n'), 'sample'],
  ['a graph as CSV', Buffer.from('x:,y: a,y error below,y error above\n1,2,3,4\n5,6,7,8\n'), 'sample'],
  ['.tka', Buffer.from('9.5\n10\n1\n2\n'), 'sample.tka'],
  ['.spn', Buffer.alloc(16384, Buffer.of(1, 0, 0, 0)), 'sample.spn'],
];

test.each([...SAMPLES.map((sample) => [...sample, 'sample']), ...OTHERS])(
  'mutations of %s give an item or a complaint',
  async (_, content, name) => {
    const random = new Random(5);
    const below = (limit) => Math.floor(random.between(0, limit));
    let refused = 0;
    for (let run = 0; run < 400; run++) {
      let mutant = content;
      for (let changes = 1 + below(3); changes > 0; changes--) {
        const at = below(mutant.length);
        const added = below(2) ? Buffer.of(below(256)) : Buffer.from(SPLICES[below(SPLICES.length)], 'latin1');
        mutant = Buffer.concat([
          mutant.subarray(0, at),
          added,
          mutant.subarray(at + (below(3) ? added.length : below(9))),
        ]);
      }
      const items = await outcomeOf(mutant, name);
      if (!items) refused++;
      for (const { counts } of items ?? []) expect(counts?.length ?? 0).toBeLessThanOrEqual(2 ** 20);
    }
    expect(refused).toBeGreaterThan(0);
  },
);
