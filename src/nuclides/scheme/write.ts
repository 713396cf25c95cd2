// A scheme as the text that `readScheme` reads. Remarks stay with their statements.
import { groupBy } from '../../common/collections.js';
import type { Annotated, GlsSettings, Level, Nuclide, Parent, Scheme, Transition } from './model.js';
import { levelWords } from './naming.js';
import { MODES } from './statements.js';
import { energyText, figureText, nuclideOf } from './values.js';

const joined = (...words: (string | false | undefined)[]): string => words.filter(Boolean).join(' ');
const pairsOf = (gls: GlsSettings = {}): string[] => Object.entries(gls).map(([name, value]) => `${name}:${value}`);
const glsWord = ({ gls }: Annotated): string => (pairsOf(gls).length > 0 ? `gls=${pairsOf(gls).join(',')}` : '');

function quoted(text: string): string {
  const safe = text.replace(/(^| )#/g, '$1\\#');
  return /^(["“:=]|gls=)/.test(safe) ? `"${safe}"` : safe;
}

function withRemarks({ remarks }: Annotated, statement: string): string[] {
  return [...(remarks?.above ?? []), remarks?.beside ? `${statement}  ${remarks.beside}` : statement];
}

export function nuclideText({ name }: Nuclide): string {
  const plain = name.replace(/^\^\{(\w+)\}/, '$1');
  return nuclideOf(plain).name === name ? plain : name;
}

export function levelText({ energy, spin, k, halfLife, fed, fedError = 0, tentative }: Level): string {
  const feeding = fed !== undefined && `fed ${figureText({ text: fed, error: fedError })}`;
  return joined(energyText(energy), spin, k && `K=${k}`, halfLife?.text, feeding, tentative && 'tentative');
}

/** Without its levels. */
export function transitionText({ energy, intensity, multipolarity, alpha, delta, tentative }: Transition): string {
  return joined(
    energy ? energyText(energy) : '?',
    intensity && figureText(intensity),
    multipolarity,
    alpha && `alpha=${figureText(alpha)}`,
    delta && `delta=${figureText(delta)}`,
    energy && tentative && 'tentative',
  );
}

export function parentText({ nuclide, spin, halfLife, mode }: Parent): string {
  const word = [...MODES].find(([, drawn]) => drawn === mode)?.[0].replace(/^(ec|it)/, (short) => short.toUpperCase());
  return joined(nuclideText(nuclide), spin, halfLife?.text, word);
}

function headOf({ remarks, title, parent, nuclide, atomicNumber, showsIntensities, statedKev, gls }: Scheme): string[] {
  return [
    'egam-scheme 1',
    ...remarks.head,
    title === undefined ? '' : `title ${quoted(title)}`,
    parent ? `parent ${parentText(parent)}` : '',
    nuclide ? `nuclide ${quoted(nuclideText(nuclide))}` : '',
    atomicNumber ? `element ${atomicNumber}` : '',
    showsIntensities ? 'show intensities' : '',
    ...Object.entries(statedKev).map(([unknown, kev]) => `${unknown} = ${kev}`),
    ...pairsOf(gls).map((pair) => `gls ${pair}`),
  ].filter(Boolean);
}

/** Each band is followed by its levels, and then by the transitions that leave them. */
export function schemeText(scheme: Scheme): string {
  const words = levelWords(scheme);
  const levels = groupBy(scheme.levels, ({ band }) => band);
  const transitions = groupBy(scheme.transitions, ({ from }) => from.band);
  const ends = ({ from, to }: Transition): string => joined('from', words.get(from), 'to', words.get(to));
  const bands = scheme.bands.map((band, index) => {
    const { label, position, remarks } = band;
    const needsLine = scheme.bands.length > 1 || label !== '' || position !== undefined || remarks !== undefined;
    return [
      ...(needsLine ? withRemarks(band, joined('band', quoted(label))) : []),
      ...(position ? [joined(`position ${position.left} ${position.width}`, glsWord(band))] : []),
      ...(levels.get(index) ?? []).flatMap((each) =>
        withRemarks(each, joined('level', levelText(each), glsWord(each))),
      ),
      ...(transitions.get(index) ?? []).flatMap((each) =>
        withRemarks(each, joined('gamma', transitionText(each), ends(each), glsWord(each))),
      ),
    ];
  });
  const captions = scheme.captions.flatMap((each) =>
    withRemarks(each, joined(`label ${each.x} ${each.kev}`, glsWord(each), quoted(each.text))),
  );
  const paragraphs = [headOf(scheme), ...bands, captions, scheme.remarks.foot].filter(({ length }) => length > 0);
  return `${paragraphs.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
