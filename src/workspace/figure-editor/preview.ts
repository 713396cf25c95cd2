// What the screen is given to draw of the open figure.
import { counted } from '../../common/words.js';
import { grown, overlaps } from '../../figures/drawing.js';
import { type Figure, rounded } from '../../figures/figure/figure.js';
import { allUnitsOf, groupsOf, type Unit, unitsOf } from '../../figures/figure/groups.js';
import { boundsOver, laidNamed, layOut, warningsOf } from '../../figures/figure/layout.js';
import { cornersOf } from '../../figures/figure/places.js';
import type { LoginContext } from '../workspace.js';
import { SETTINGS, spelt } from './settings.js';
import { type Document, nameOf, type Preview } from './state.js';

const tenths = (mm: number): number => Math.round(10 * mm) / 10 + 0;

function statusOf({ figure, selection, point }: Document, units: readonly Unit[]): string {
  const [first, second] = units;
  if (!first)
    return figure.objects.length === 0
      ? 'Empty: v pastes the current box, DRAW adds anything, and Esc goes back'
      : 'Nothing is selected: press Tab or click to select an object';
  const { left, bottom, width, height } = boundsOver(figure, selection);
  const where = `at ${tenths(left)},${tenths(bottom)} size ${tenths(width)}x${tenths(height)} mm`;
  if (second) return `${counted(units.length, 'object')} ${where}: ${units.map(({ name }) => name).join(', ')}`;
  if (first.isGroup) return `${first.name}: group ${where}: ${first.members.join(', ')}`;
  const { object } = laidNamed(figure, first.name);
  const { kind, name, settings, source } = object;
  const tie = settings.in === undefined ? 'mm' : `in ${settings.in}`;
  const group = groupsOf(object).at(-1);
  const heading = group === undefined ? name : `${name} of ${group}`;
  const { points } = settings;
  if (points) {
    const picked = points[point ?? -1];
    if (picked)
      return `${heading}: point ${(point ?? 0) + 1} of ${points.length} at ${SETTINGS.at.spell(picked)} ${tie}`;
    return `${heading}: ${kind.toLowerCase()} of ${points.length} points ${where}${settings.in === undefined ? '' : ` ${tie}`}`;
  }
  const places = (['at', 'to'] as const).flatMap((end) =>
    settings[end] ? `${end} ${spelt(SETTINGS, settings, end)}` : [],
  );
  const size = settings.size ? [`size ${settings.size.x}x${settings.size.y}`] : [];
  const what = source?.label ?? settings.text;
  return `${heading}: ${kind.toLowerCase()} ${[...places, ...size, tie].join(' ')}${what === undefined ? '' : `: ${what}`}`;
}

function handlesOf(figure: Figure, { name, isGroup, members }: Unit): Preview['handles'] {
  const handles = isGroup ? cornersOf(boundsOver(figure, members)) : laidNamed(figure, name).handles;
  return Object.entries(handles).map(([handle, point]) => ({ ...point, handle, of: name }));
}

export function previewOf(document: Document, context: LoginContext): Preview {
  const { figure, selection, saved, point } = document;
  const editor = context.workspace.figureEditor;
  const selected = layOut(figure).filter(({ object }) => selection.includes(object.name));
  const { zoom } = editor;
  // The selection is never left out of sight.
  if (zoom && selected.length > 0 && !selected.some(({ extent }) => overlaps(grown(extent, 0.1), zoom)))
    editor.zoom = undefined;
  const page = { left: 0, bottom: 0, width: figure.page.width, height: figure.page.height };
  const unitOf = new Map(allUnitsOf(figure).flatMap(({ name, members }) => members.map((each) => [each, name])));
  const objects = layOut(figure).map(({ object: { name, kind }, marks, bounds, handles: { AT, TO } }) => {
    const ends = AT && TO && ([AT, TO] as const);
    return { name, kind, marks, bounds, unit: unitOf.get(name) ?? name, ends, selected: selection.includes(name) };
  });
  const units = unitsOf(figure, selection);
  const points = (selected.length === 1 ? selected[0]?.points : undefined) ?? [];
  const [warning = null] = warningsOf(figure);
  return {
    name: nameOf(document),
    unsaved: figure !== saved,
    page,
    window: editor.zoom ?? page,
    stepMm: editor.stepMm,
    objects,
    handles: point === undefined ? units.flatMap((unit) => handlesOf(figure, unit)) : [],
    points: points.map((each, index) => ({ ...each, picked: index === point })),
    status: statusOf(document, units),
    warning,
  };
}

/** The same for scripts. */
export function fieldsOf({ figure, selection, point }: Document): object {
  const objects = layOut(figure).map(({ object: { name, kind, settings }, bounds, points }) => ({
    name,
    kind: kind.toLowerCase(),
    at: [bounds.left, bounds.bottom].map(rounded),
    size: [bounds.width, bounds.height].map(rounded),
    ...(points && { points: points.map(({ x, y }) => [x, y].map(rounded)) }),
    ...(settings.group !== undefined && { group: settings.group }),
  }));
  return {
    page: [figure.page.width, figure.page.height],
    objects,
    selected: selection,
    ...(point !== undefined && { point: point + 1 }),
    warnings: warningsOf(figure),
  };
}
