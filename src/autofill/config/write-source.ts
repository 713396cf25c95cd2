// Writes settings into the text of a `.src` file. Comments stay, and so does every macro whose value has not changed.
import { isDeepStrictEqual } from 'node:util';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { clockText, intervalText } from '../presets.js';
import { align } from './alignment.js';
import type { ArrayConfig, DetectorConfig } from './array.js';
import { FieldReader, type Range } from './fields.js';
import { preprocess } from './preprocessor/preprocess.js';
import { DETECTORS, DEWARS, EXHAUST_VALVES, HEADING, MANIFOLDS } from './records.js';
import { placeText } from './source-error.js';
import { type Word, wordsOf } from './source-words.js';

/** Calls `read` with the path of a file that has this text, and finds the same includes as the source. */
export type WithFile = <T>(text: string, read: (path: string) => T) => T;

/** The words from `from` and before `to` become `text`. */
interface Edit {
  from: number;
  to: number;
  text: string;
}

/** Comments and directives are passed over. The group is a quoted text, a macro with its arguments, or a word. */
const PIECE =
  /\/\*[^]*?\*\/|\/\/.*|^[ \t]*#(?:\\\r?\n|.)*|("(?:\\.|[^"\n])*"|\w+[ \t]*\((?:[^()]|\([^()]*\))*\)|(?:(?!\/[/*])[^\s"])+)/gm;
const MARK = /^"piece (\d+|end)"$/;
/** In words: a detector's wiring, and what comes before a manifold's threshold. */
const [WIRING_WORDS, BEFORE_THRESHOLD] = [8, 6];

const nameText = ({ info, serial }: DetectorConfig): string =>
  `"${info.replace(/["\\]/g, '\\$&')}"${serial === undefined ? '' : ` serial=${serial}`}`;

const scheduleWords = ({ presets, everyMin }: DetectorConfig): string =>
  everyMin === undefined
    ? [...presets.map(clockText), '99 99'].join('  ').replaceAll(':', ' ')
    : `every=${intervalText(everyMin)}`;

function editsFor(words: Word[], written: ArrayConfig, wanted: ArrayConfig, validMv: Range): Edit[] {
  const endOfFile = at(words, words.length - 1);
  const { sections } = align({ words, endOfFile, validMv }, [HEADING, DEWARS, DETECTORS, MANIFOLDS, EXHAUST_VALVES]);
  const ofDetectors = (sections.get(DETECTORS)?.starts ?? []).flatMap((start) => {
    const fields = new FieldReader(words, start ?? 0, endOfFile);
    const { position } = DETECTORS.read(fields, validMv);
    const place = words.indexOf(position.place as Word);
    const [was, now] = [written, wanted].map(({ detectors }) =>
      detectors.find((each) => each.position === position.value),
    );
    const parts: [from: number, to: number, text: (detector: DetectorConfig) => string][] = [
      [start ?? 0, place, nameText],
      [place + 1, place + 2, ({ present }) => String(Number(present))],
      [place + 2, place + 3, ({ referenceMv }) => String(referenceMv)],
      [place + 3, place + 4, ({ maxFillS }) => String(maxFillS)],
      [place + 5, fields.index - WIRING_WORDS, scheduleWords],
    ];
    return parts.flatMap(([from, to, text]) =>
      was && now && text(was) !== text(now) ? [{ from, to, text: text(now) }] : [],
    );
  });
  const ofManifolds = (sections.get(MANIFOLDS)?.starts ?? []).flatMap((start, index) => {
    const [from, { referenceMv }] = [(start ?? 0) + BEFORE_THRESHOLD, at(wanted.manifolds, index)];
    return referenceMv === at(written.manifolds, index).referenceMv
      ? []
      : [{ from, to: from + 1, text: String(referenceMv) }];
  });
  return [...ofDetectors, ...ofManifolds];
}

const replacePieces = (text: string, by: (piece: string, number: number) => string): string => {
  let number = 0;
  return text.replace(PIECE, (whole, piece?: string) => (piece === undefined ? whole : by(piece, number++)));
};

/** For each word, the piece of the text that gave it. Only the preprocessor knows, so it is run with a mark around each. */
function piecesOfWords(text: string, words: readonly Word[], withFile: WithFile): (number | undefined)[] {
  const marked = replacePieces(text, (piece, number) => `"piece ${number}" ${piece} "piece end"`);
  const [pieces, texts]: [(number | undefined)[], string[]] = [[], []];
  let piece: number | undefined;
  for (const word of withFile(marked, (path) => wordsOf(preprocess(path).tokens))) {
    const mark = MARK.exec(word.text)?.[1];
    if (mark !== undefined) piece = mark === 'end' ? undefined : Number(mark);
    else pieces[texts.push(word.text) - 1] = piece;
  }
  return isDeepStrictEqual(
    texts,
    words.map((word) => word.text),
  )
    ? pieces
    : [];
}

/** `written` is what the text compiles to. */
export function sourceWith(
  text: string,
  written: ArrayConfig,
  wanted: ArrayConfig,
  validMv: Range,
  withFile: WithFile,
): string {
  const words = withFile(text, (path) => wordsOf(preprocess(path).tokens));
  const [pieces, texts, changed] = [
    piecesOfWords(text, words, withFile),
    words.map((word) => word.text),
    new Set<number>(),
  ];
  for (const edit of editsFor(words, written, wanted, validMv)) {
    for (let index = edit.from; index < edit.to; index++) {
      const piece = pieces[index];
      if (piece === undefined)
        throw new UserError(
          `${placeText(at(words, index))} must say ${edit.text}. Change it by hand, as egam can rewrite only the source's own lines`,
        );
      texts[index] = index === edit.from ? edit.text : '';
      changed.add(piece);
    }
  }
  return replacePieces(text, (piece, number) =>
    changed.has(number) ? texts.filter((word, index) => pieces[index] === number && word !== '').join(' ') : piece,
  );
}
