// Carries out PLOT.
import { basename, extname } from 'node:path';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { MINUTE_MS } from '../../common/units.js';
import { localTime } from '../../engine/status/autofill.js';
import { holdsPages } from '../../figures/devices/formats.js';
import { inPoints } from '../../figures/paper.js';
import type { Picture } from '../../figures/picture.js';
import type { Scheme, SchemePage } from '../../figures/scheme/index.js';
import { literal } from '../../figures/text.js';
import { ownStem } from '../../spectra/database/transfer.js';
import { isSchemeName } from '../../spectra/extensions.js';
import { eachInTurn, inTurns } from '../../spectra/turns.js';
import type { Outcome } from '../../syntax/outcome.js';
import { range } from '../../syntax/places.js';
import type { Box } from '../../workspace/boxes/box.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { compute } from '../../workspace/compute.js';
import { meansRanges } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { previewIn } from '../../workspace/figure-editor/current.js';
import { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import { fileNameOf } from '../../workspace/schemes/showing.js';
import type { Context } from '../core/context.js';
import { type Destination, inFormat, send } from './destination.js';
import { PAGE_SIZES, type PageSize, type PlotRequest } from './plot-params.js';
import { boxesFor, panelsOf, peaksToLabel } from './plot-subjects.js';

interface Drawn {
  drawing: Picture;
  warnings: readonly string[];
  fields?: object;
}

const STRIPS_ON_A_PAGE = 3;
const PANELS_ON_A_PAGE = 12;
/** In millimetres, where a picture is made as tall as its panels need. */
const ROW_HEIGHT = 62;
const SQUARE: PageSize = { width: 130, height: 110, isFullPage: false };

function footerFor(boxes: readonly Box[], { engine }: Context): string {
  const [{ name, item }] = [at(boxes, 0).current];
  const spectrum = boxes.length === 1 && item.type === 'spectrum' ? item : undefined;
  // Loading the time zones would take a tenth of the whole command.
  const now = engine
    ? localTime(engine)
    : new Date(Date.now() - new Date().getTimezoneOffset() * MINUTE_MS).toISOString();
  return [
    ...(boxes.length === 1 ? [name] : []),
    ...(spectrum?.measured ? [`measured ${spectrum.measured}`] : []),
    ...(spectrum?.liveTimeS ? [`live time ${Math.round(spectrum.liveTimeS)} s`] : []),
    `plotted ${now.slice(0, 16).replace('T', ' ')}`,
  ].join(',  ');
}

const isRange = (word: string, context: Context): boolean =>
  meansRanges(word, context) && databaseOf(context).stamp(word) === null;

async function drawData(
  words: readonly string[],
  request: PlotRequest,
  { format }: Destination,
  context: Context,
): Promise<Drawn> {
  const ranges = words.filter((word) => isRange(word, context));
  if (ranges.length > 1) throw new UserError('Give one range, and y= for the other axis');
  const x = ranges[0] === undefined ? undefined : range.parse(ranges[0], context);
  const boxes = await boxesFor(
    words.filter((word) => !ranges.includes(word)),
    request,
    x !== undefined,
    context,
  );
  const { strips = 1, colour } = request;
  if (strips > 1 && strips * boxes.length > 240)
    throw new UserError(`That would be ${strips * boxes.length} strips, and the limit is 240`);
  const panels = [];
  for await (const box of eachInTurn(boxes, context)) {
    const peaks = await peaksToLabel(box, request, context);
    for (const work of panelsOf(box, x, request, peaks)) panels.push(await inTurns(work, context));
  }

  const { length } = panels;
  const columns =
    strips > 1 || length <= (panels.some(({ kind }) => kind === 'plane') ? 1 : 3) ? 1 : length <= 8 ? 2 : 3;
  const onAPage = !holdsPages(format) ? length : Math.min(length, strips > 1 ? STRIPS_ON_A_PAGE : PANELS_ON_A_PAGE);
  const rows = Math.ceil(onAPage / columns);
  const alone = panels[0]?.kind === 'plane' ? SQUARE : PAGE_SIZES.WIDE;
  const tight = length === 1 ? alone : { ...PAGE_SIZES.WIDE, height: ROW_HEIGHT * rows };
  const size = request.size ?? (format === 'ps' || (format === 'pdf' && length > 1) ? PAGE_SIZES.A4 : tight);
  if (size.height / rows < 25 || size.width / columns < 35)
    throw new UserError(`${onAPage} panels do not fit in ${size.width}x${size.height} mm`);
  const { width, height } = inPoints(size);
  // Strips continue one another, so a page has their title once.
  const titled = panels.map((panel, index) =>
    index % strips > 0 && index % onAPage > 0 ? { ...panel, title: [] } : panel,
  );
  const footer = size.isFullPage ? literal(footerFor(boxes, context)) : undefined;
  const paging = { width, height, columns, rows, colour: colour !== 'OFF', footer };
  return {
    drawing: { title: request.title ?? at(boxes, 0).name, panels: titled, paging },
    warnings: [],
    fields: { panels: length },
  };
}

async function drawScheme(
  name: string,
  { size, colour }: PlotRequest,
  { format }: Destination,
  context: Context,
): Promise<Drawn> {
  const [{ isLarge, loadScheme }, { schemeDrawing }] = await Promise.all([
    import('../../workspace/schemes/file.js'),
    import('../../figures/scheme/index.js'),
  ]);
  const { scheme, warnings } = loadScheme(context, name);
  const room = size && inPoints(size);
  const drawing = await compute<[Scheme, SchemePage], ReturnType<typeof schemeDrawing>>(context, {
    ...{ module: 'figures/scheme/index', name: 'schemeDrawing', work: schemeDrawing },
    input: [
      scheme,
      { colour: colour !== 'OFF', ...room, isOnSheets: holdsPages(format) && size?.isFullPage !== false },
    ],
    long: isLarge(scheme),
  });
  return { drawing, warnings: [...drawing.remarks, ...warnings] };
}

/** The file of the scheme in the one box that is meant. */
function schemeShown([word = '#', ...others]: readonly string[], context: Context): string | undefined {
  const box = word === '#' ? context.workspace.boxes.current : boxNamed(word, context);
  return box instanceof SchemeBox && others.length === 0 ? fileNameOf(context, box) : undefined;
}

function drawn(request: PlotRequest, to: Destination, context: Context): Promise<Drawn> {
  const { what } = request;
  const picture =
    schemeShown(what, context) ?? what.find((name) => isSchemeName(name) || extname(name).toLowerCase() === '.figure');
  if (picture === undefined) return drawData(what, request, to, context);
  const isScheme = isSchemeName(picture);
  const allowed = ['what', 'out', 'format', ...(isScheme ? ['size', 'colour'] : [])];
  const [needless] =
    Object.entries(request).find(([name, value]) => value !== undefined && !allowed.includes(name)) ?? [];
  if (what.length > 1) throw new UserError(`${picture} is a picture of its own: plot it alone`);
  if (needless) throw new UserError(`${needless}= does not apply to ${picture}`);
  return isScheme
    ? drawScheme(picture, request, to, context)
    : import('../../workspace/figure-editor/file.js').then((file) => file.drawingOfFigureFile(picture, context));
}

/** With no out=, the file is named after what is plotted. */
function usualStem(words: readonly string[], context: Context): string {
  const [first = '#'] = words.filter((word) => !isRange(word, context));
  const shown = first.startsWith('#') ? (context.workspace.boxes.current?.name ?? '') : undefined;
  const stem = basename(shown ?? ownStem(databaseOf(context), first)).replace(/[^\p{L}\p{N}_.\\-]+/gu, '');
  return stem.replace(/\.(scheme|ags)$|^[.-]+|\.+$/g, '') || 'plot';
}

export async function runPlot(request: PlotRequest, context: Context): Promise<Outcome> {
  if (request.what.length === 0 && previewIn(context.workspace)) {
    throw new UserError('The figure is in sight: FIGURE PLOT draws it, and PLOT # draws the current box');
  }
  const to = inFormat(request.out, request.format, () => usualStem(request.what, context));
  const { drawing, warnings, fields } = await drawn(request, to, context);
  return send(drawing, to, context, { remarks: warnings, fields, saysWhere: !request.out });
}
