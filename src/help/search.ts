// Searches the manual by Okapi BM25, with a page's name and summary counting for more than its text.
import { at } from '../common/collections.js';
import { blocksOf } from './pages.js';
import type { HelpPage, HelpResults } from './results.js';

const MAX_HITS = 20;
const SATURATION = 1.2;
const LENGTH_EFFECT = 0.5;
const WEIGHTS = { name: 6, summary: 3 };
/** BM25 levels off, so a page that repeats a word would otherwise tie with the command that has it for its name. */
const NAME_BONUS = 0.25;
const FILLERS = new Set('a an and are can do does for how i in is it my of on the to what when why with'.split(' '));

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\d_]+/gu) ?? [];

/** So that "gating" finds "gates". */
function stemOf(word: string): string {
  const stem = word.replace(/(?:ations?|ing|ed|es|(?<!s)s|e)$/, '');
  return stem.length < 3 ? word : stem.replace(/([^ls])\1$/, '$1');
}

const countIn = (words: readonly string[], stem: string): number => words.filter((each) => each.startsWith(stem)).length;

/** The sentence, or line of a list, that holds the most telling stems. */
function bestLine({ summary, text }: HelpPage, stems: readonly string[], rarities: readonly number[]): string {
  const lines = blocksOf(text).flatMap((block) => block.lines.flatMap((line) => line.split(/(?<=\.) (?=[A-Z])/)));
  const held = (line: string): number => stems.reduce((sum, stem, index) => sum + (countIn(wordsOf(line), stem) > 0 ? at(rarities, index) : 0), 0);
  return lines.reduce((best, line) => (held(line) > held(best) ? line : best), summary).replace(/\s+/g, ' ');
}

export function searchPages(typed: string, pages: readonly HelpPage[]): HelpResults['helpSearch'] {
  const telling = wordsOf(typed).filter((word) => !FILLERS.has(word));
  const stems = [...new Set((telling.length > 0 ? telling : wordsOf(typed)).map(stemOf))];
  const counted = pages.map((whole) => {
    const page = { ...whole, text: whole.text.replace(/^See also:[^]*/m, '') };
    const [words, summary] = [wordsOf(`${page.syntax ?? ''} ${page.text}`), wordsOf(page.summary)];
    const inTitle = (stem: string): number =>
      WEIGHTS.name * countIn(wordsOf(page.topic), stem) + WEIGHTS.summary * countIn(summary, stem);
    return { page, length: words.length, counts: stems.map((stem) => countIn(words, stem) + inTitle(stem)) };
  });
  const meanLength = counted.reduce((sum, { length }) => sum + length, 0) / counted.length;
  const rarities = stems.map((_, index) => {
    const holders = counted.filter(({ counts }) => counts[index] !== 0).length;
    return Math.log(1 + (counted.length - holders + 0.5) / (holders + 0.5));
  });
  const hits = counted
    .map(({ page, length, counts }) => {
      const damping = SATURATION * (1 - LENGTH_EFFECT + (LENGTH_EFFECT * length) / meanLength);
      const score = counts.reduce((sum, count, index) => sum + (at(rarities, index) * count) / (count + damping), 0);
      const ownRarity = page.syntax === null ? 0 : (rarities[stems.indexOf(stemOf(page.topic.toLowerCase()))] ?? 0);
      return { page, score: score + NAME_BONUS * ownRarity };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MAX_HITS)
    .map(({ page }) => ({ topic: page.topic, line: bestLine(page, stems, rarities) }));
  return { words: typed, stems, hits, links: hits.map(({ topic }) => topic) };
}
