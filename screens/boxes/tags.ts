// The list of tags.
import { brief } from '../../src/common/round-numbers.js';
import { printable } from '../../src/common/words.js';
import type { TagFacts } from '../../src/workspace/boxes/tags.js';
import type { View } from '../text/line.js';
import { table } from '../text/table.js';

function valuesOf({ places }: TagFacts): string {
  if (places.every(({ value }) => value === null)) return '';
  return places
    .map(({ value, unit }) => (value === null ? '-' : `${brief(value, 6)}${unit ? ` ${unit}` : ''}`))
    .join(', ');
}

export const drawTags: View<{ tags: TagFacts[] }> = ({ tags }, { width }) => {
  if (tags.length === 0) return [[' There are no tags: TAG ADD makes one']];
  const columns = [
    { title: 'Box', align: 'right' as const },
    { title: 'Name', elastic: true },
    { title: 'Type' },
    { title: 'Channel', align: 'right' as const },
    {
      title: tags.every(({ places }) => places.every(({ unit }) => unit === 'keV')) ? 'Energy' : 'Value',
      align: 'right' as const,
    },
    { title: 'Counts', align: 'right' as const },
    { title: 'Label', elastic: true },
  ];
  const rows = tags.map((tag) => [
    `${tag.box}`,
    printable(tag.name),
    tag.type === 'peak' ? 'peak' : 'tag',
    tag.places.flatMap(({ channel }) => channel ?? []).join(', '),
    printable(valuesOf(tag)),
    `${brief(tag.counts)}`,
    printable(tag.label ?? ''),
  ]);
  return table(columns, rows, width);
};
