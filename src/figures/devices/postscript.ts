// PostScript and EPS files, laid out by version 3.0 of the Document Structuring Conventions.
import { inPoints, PAPERS_MM } from '../paper.js';
import { type FontName, FONTS } from '../type/fonts.js';
import { UNITS_PER_POINT } from './polyline.js';
import { escapedBytes, pageLines, PROCEDURES, wrapped } from './postscript-page.js';
import { everyShape, fontsIn, type PreparedDrawing } from './prepared-drawing.js';

interface Paper {
  name: string;
  width: number;
  height: number;
  turned?: boolean;
}

/** Printers know their paper in whole points. */
const PAPERS: readonly Paper[] = Object.entries(PAPERS_MM).map(([name, size]) => {
  const { width, height } = inPoints(size);
  return { name, width: Math.round(width), height: Math.round(height) };
});

/**
 * `width height place` centres a drawing on the sheet that the device really has, which may not be the one asked for.
 * If it does not fit, it is turned to lie as the sheet does, and then shrunk.
 */
const PLACE = [
  '/place {/H exch def /W exch def',
  '  currentpagedevice dup /PageSize known {/PageSize get aload pop} {pop W H} ifelse /Y exch def /X exch def',
  '  /tight {W X 1 add gt H Y 1 add gt or} def X 2 div Y 2 div translate',
  '  tight W H gt X Y gt ne and {90 rotate /X Y /Y X def def} if',
  '  tight {X W div Y H div 2 copy gt {exch} if pop dup scale} if',
  '  W -2 div H -2 div translate} bind def',
];

const REENCODE = [
  '/reencode {findfont dup length dict begin {1 index /FID ne {def} {pop pop} ifelse} forall',
  '  /Encoding latin def currentdict end definefont pop} bind def',
];

/** Paper is fed upright, so a landscape drawing of its size is turned onto it. */
function paperFor(width: number, height: number): Paper {
  const [short, long] = [Math.min(width, height), Math.max(width, height)];
  const paper = PAPERS.find((each) => Math.abs(each.width - short) <= 1 && Math.abs(each.height - long) <= 1);
  return paper ? { ...paper, turned: width > height } : { name: 'Custom', width, height };
}

function fontSetup(fonts: readonly FontName[]): string[] {
  const names = new Map([...FONTS.plain.glyphs.values()].map(({ code, name }) => [code, name]));
  const encoding = Array.from({ length: 224 }, (_, index) => `/${names.get(32 + index) ?? '.notdef'}`);
  return [
    ...(fonts.length > 0 ? wrapped(['/latin [32 {/.notdef} repeat ', ...encoding, '] def'], '') : []),
    ...fonts.flatMap((font) => [
      `%%IncludeResource: font ${FONTS[font].postScriptName}`,
      font === 'symbol'
        ? '/egam-symbol /Symbol findfont definefont pop'
        : `/egam-${font} /${FONTS[font].postScriptName} reencode`,
    ]),
  ];
}

function header({ title, pages }: PreparedDrawing, paper: Paper, encapsulated: boolean): string[] {
  const fonts = fontsIn(pages.flat()).map((font) => FONTS[font].postScriptName);
  const hasImage = everyShape(pages.flat()).some(({ kind }) => kind === 'image');
  const latinTitle = Buffer.from(title.replace(/[^ -ÿ]/gu, '?'), 'latin1');
  return [
    encapsulated ? '%!PS-Adobe-3.0 EPSF-3.0' : '%!PS-Adobe-3.0',
    `%%Title: (${wrapped(escapedBytes(latinTitle), '')[0] ?? ''})`,
    '%%Creator: egam',
    `%%BoundingBox: 0 0 ${Math.ceil(paper.width)} ${Math.ceil(paper.height)}`,
    `%%HiResBoundingBox: 0 0 ${paper.width} ${paper.height}`,
    `%%LanguageLevel: ${hasImage ? 3 : 2}`,
    '%%DocumentData: Clean7Bit',
    ...(fonts.length > 0 ? [`%%DocumentNeededResources: font ${fonts.join(' ')}`] : []),
    ...(encapsulated
      ? []
      : [
          `%%DocumentMedia: ${paper.name} ${paper.width} ${paper.height} 0 () ()`,
          `%%Orientation: ${paper.turned ? 'Landscape' : 'Portrait'}`,
          '%%PageOrder: Ascend',
        ]),
    `%%Pages: ${pages.length}`,
    '%%EndComments',
  ];
}

export function postScriptOf(prepared: PreparedDrawing, encapsulated: boolean): string {
  const [width, height] = [prepared.width / UNITS_PER_POINT, prepared.height / UNITS_PER_POINT];
  const paper = encapsulated ? { name: '', width, height } : paperFor(width, height);
  const forPaper = (...lines: string[]): string[] => (encapsulated ? [] : lines);
  const pages = prepared.pages.flatMap((shapes, index) => [
    `%%Page: ${index + 1} ${index + 1}`,
    '%%BeginPageSetup',
    'egam begin /before save def',
    ...forPaper(`${width} ${height} place`),
    `${1 / UNITS_PER_POINT} dup scale 0 0 ${prepared.width} ${prepared.height} rectclip 1 setlinejoin 0 setlinecap`,
    '%%EndPageSetup',
    ...pageLines(shapes),
    'before restore end showpage',
  ]);
  return [
    ...header(prepared, paper, encapsulated),
    ...['%%BeginProlog', '/egam 40 dict def egam begin', ...PROCEDURES, ...REENCODE, ...forPaper(...PLACE), 'end'],
    ...['%%EndProlog', '%%BeginSetup'],
    // A printer without such paper prints on what it has.
    ...forPaper(`mark {<< /PageSize [${paper.width} ${paper.height}] >> setpagedevice} stopped cleartomark`),
    ...['egam begin', ...fontSetup(fontsIn(prepared.pages.flat())), 'end', '%%EndSetup'],
    ...pages,
    '%%Trailer',
    '%%EOF\n',
  ].join('\n');
}
