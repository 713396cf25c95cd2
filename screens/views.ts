import { at } from '../src/common/collections.js';
import { printable } from '../src/common/words.js';
import type { Report, Results } from '../src/syntax/outcome.js';
import { drawEach } from './analysis/each.js';
import { analysisViews } from './analysis/index.js';
import { autofillViews } from './autofill/index.js';
import { drawTags } from './boxes/tags.js';
import { drawCalculation } from './calc/calculation.js';
import { drawDashboard } from './dashboard/index.js';
import { databaseViews } from './database/index.js';
import { figureViews } from './figure-editor/index.js';
import { drawWho } from './frame/who.js';
import { helpViews } from './help/index.js';
import { logViews } from './log/index.js';
import { panelViews } from './panels/index.js';
import { drawSchemeCheck } from './schemes/check.js';
import { drawSchemeFit } from './schemes/fit.js';
import { scriptViews } from './scripting/index.js';
import { spyViews } from './spy/index.js';
import { type Line, plainText, type Viewport } from './text/line.js';
import { type Lines, linesFor, type LongView } from './text/lines.js';

const VIEWS: { readonly [Name in keyof Results]: LongView<Results[Name]> } = {
  ...analysisViews,
  ...autofillViews,
  ...databaseViews,
  ...spyViews,
  ...figureViews,
  ...helpViews,
  ...logViews,
  ...panelViews,
  calculation: drawCalculation,
  dashboard: drawDashboard,
  each: drawEach(drawLongReport),
  schemeCheck: drawSchemeCheck,
  schemeFit: drawSchemeFit,
  tags: drawTags,
  who: drawWho,
  ...scriptViews(drawLongReport),
  text({ text }) {
    const lines = text.split(/\r?\n/);
    return linesFor(lines.length, (index) => [at(lines, index)]);
  },
  message: ({ message }) => (message === '' ? [] : [[message]]),
};

export function drawLongReport<Name extends keyof Results>({ view, result }: Report<Name>, viewport: Viewport): Lines {
  return VIEWS[view](result, viewport);
}

export const drawReport = (report: Report, viewport: Viewport): Line[] => drawLongReport(report, viewport).slice();

/** Tall enough for a chart, and too short to invite the extras of a large terminal. */
export const PLAIN_VIEWPORT: Viewport = { width: 80, height: 21, unicode: false, colour: false };

export const textOfLine = (line: Line): string => printable(plainText(line)).trimEnd();

/** Lines as plain text with no control codes, for a pipe or a printing terminal. */
export function asText(lines: readonly Line[]): string[] {
  const texts = lines.map(textOfLine);
  return texts.slice(0, texts.findLastIndex((text) => text !== '') + 1);
}

export const drawText = (report: Report): string[] => asText(drawReport(report, PLAIN_VIEWPORT));
