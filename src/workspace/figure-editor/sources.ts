// The data of panels and schemes. A stored file is only named. What is live or pasted is kept beside the figure.
import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { printable } from '../../common/words.js';
import type { Settings, Source, Stretch } from '../../figures/figure/figure.js';
import { drawScheme } from '../../figures/scheme/index.js';
import { snapshotting } from '../../spectra/database/live.js';
import { fileFor, folderOf, namesLive } from '../../spectra/database/names.js';
import { isPattern } from '../../spectra/database/patterns.js';
import { kindOf } from '../../spectra/item-types.js';
import type { Item } from '../../spectra/items.js';
import { inPieces, inTurns, type Work } from '../../spectra/turns.js';
import type { Box } from '../boxes/box.js';
import { SHOWN_KINDS } from '../boxes/kinds.js';
import { MAX_OVERLAPPED } from '../boxes/line/line-box.js';
import { fromAnywhere, loadDataset, loadInTurn, loadMatching } from '../boxes/loading.js';
import { typedFor } from '../boxes/places.js';
import type { AxisName } from '../boxes/region.js';
import { compute } from '../compute.js';
import { databaseOf } from '../database/open.js';
import { isLarge, loadScheme } from '../schemes/file.js';
import type { LoginContext } from '../workspace.js';
import { appearanceOf, type BoxAppearance, boxOf, keptBoxText, type Named, readKeptBox } from './kept-box.js';
import { plot } from './plotting.js';

const BOX_EXTENSION = '.box';
const HASHED = /^[\w-]+-[\da-f]{10}\.\w+$/;
const MAX_BOX_BYTES = 2 ** 24;

/** A name that goes by the content, so that saving never changes a file which a copy of the figure still needs. */
function* stemFor(name: string, content: Item | string): Work<string> {
  const hash = createHash('sha256');
  const arrays: Uint8Array[] = [];
  const text = JSON.stringify(content, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return value.constructor.name;
  });
  for (const bytes of arrays) yield* inPieces(bytes.length, (start, end) => hash.update(bytes.subarray(start, end)));
  const word = name
    .replace(/^live\//, '')
    .replace(/[^a-z\d]+/gi, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 20);
  return `${word || 'data'}-${hash.update(text).digest('hex').slice(0, 10)}`;
}

function sourceOf(data: readonly Named[], appearance?: BoxAppearance): Omit<Source, 'paths' | 'kept'> {
  return {
    label: data.map(({ name }) => name).join(', '),
    items: data.map(({ item }) => item),
    plot: (settings) => plot(boxOf(data, appearance), settings, appearance?.table ?? null),
  };
}

/** Data that was kept before has its `file` already. */
function* kept(data: readonly (Named & { file?: string })[], appearance: BoxAppearance): Work<Source> {
  const files: { name: string; content: Item }[] = [];
  for (const { name, item, file = '' } of data) {
    files.push({ name: HASHED.test(file) ? file : fileFor(yield* stemFor(name, item), kindOf(item)), content: item });
  }
  const datasets = data.map(({ name }, index) => ({ name, file: files[index]?.name ?? '' }));
  const content = keptBoxText({ datasets, ...appearance });
  const name = (yield* stemFor(data[0]?.name ?? '', content)) + BOX_EXTENSION;
  return { ...sourceOf(data, appearance), paths: [], kept: [{ name, content }, ...files] };
}

const namedOf = ({ name, item }: Named): Named => ({ name, item });

/** Energies and times have as few decimals as name the same channels. */
function stretchOf(box: Box, axis: AxisName): Stretch | undefined {
  const [shown, { measures, calibration }] = [box.view.region[axis], box.ruler(axis)];
  if (!shown) return undefined;
  const scale = measures === 'channels' && box.view.units === 'energy' ? calibration : null;
  const typed = (place: number): number => {
    if (!scale) return Number(typedFor(box, axis, place));
    const spellings = [0, 1, 2, 3, 6].map((decimals) => Number(scale.valueAt(place).toFixed(decimals)));
    return spellings.find((value) => Math.abs(scale.coordinateAt(value) - place) < 0.45) ?? scale.valueAt(place);
  };
  const inset = measures === 'channels' ? 0.499 : 0;
  return { from: typed(shown.low + inset), to: typed(shown.high - inset), unit: scale?.unit };
}

/** The box as it is now, and the settings that show the same part of it. */
export function* pasted(box: Box): Work<{ source: Source; settings: Settings }> {
  const { scales, units } = box.view;
  const isLog = scales[box.dimensions === 1 ? 'y' : 'z'] === 'log';
  const [data, appearance] = [box.datasets.map(namedOf), appearanceOf(box)];
  const settings: Settings = {
    x: stretchOf(box, 'x'),
    y: stretchOf(box, 'y'),
    ...(isLog && { scale: 'log' }),
    ...(units === 'channels' && { units }),
  };
  // The box of a live matrix writes each snapshot over the last.
  if (box.dimensions === 2 && box.current.source.type === 'live') {
    for (const each of data) each.item = yield* snapshotting(each.item);
  }
  return { source: yield* kept(data, appearance), settings };
}

async function reopened(name: string, context: LoginContext): Promise<Source> {
  const content = readTextFile(databaseOf(context).resolve(name), MAX_BOX_BYTES, name);
  const { datasets, own, window, scales, markers, fit, table } = readKeptBox(content, name);
  const loaded = await loadInTurn(context, datasets, async ({ file }) => [
    await loadDataset(context, folderOf(name) + posix.basename(file), SHOWN_KINDS),
  ]);
  const data = loaded.map(({ item }, index) => ({
    name: printable(datasets[index]?.name ?? ''),
    file: datasets[index]?.file,
    item,
  }));
  return inTurns(kept(data, { own, window, scales, markers, fit, table }), context);
}

/** After the first, a name may also be that of a window. */
export async function dataNamed(names: readonly string[], context: LoginContext): Promise<Source> {
  const box = names.find((name) => name.endsWith(BOX_EXTENSION));
  if (box !== undefined && names.length > 1) throw new UserError(`${box} is a whole box, so name nothing else with it`);
  if (box !== undefined) return reopened(box, context);
  const datasets = await loadInTurn(context, names, async (name, earlier) =>
    isPattern(name)
      ? loadMatching(context, [name], SHOWN_KINDS, (count) => {
          if (count > MAX_OVERLAPPED)
            throw new UserError(`A panel can show at most ${MAX_OVERLAPPED} spectra, and ${name} matches more`);
        })
      : [
          await loadDataset(
            context,
            name,
            earlier.length === 0 ? SHOWN_KINDS : [...SHOWN_KINDS, 'window1d', 'window2d'],
          ),
        ],
  );
  const data = datasets.map(namedOf);
  const paths = datasets.map(({ source }) => ('name' in source ? fromAnywhere(context, source.name) : ''));
  if (paths.some(namesLive)) return (await inTurns(pasted(boxOf(data)), context)).source;
  return { ...sourceOf(data), paths, kept: [] };
}

export function schemeNamed(name: string, context: LoginContext): Source {
  const { scheme, warnings, path } = loadScheme(context, name);
  const draw: Source['draw'] = (size, looks, { signal, progress }) =>
    compute<Required<Parameters<typeof drawScheme>>, ReturnType<typeof drawScheme>>(
      { ...context, signal, progress },
      {
        ...{ module: 'figures/scheme/index', name: 'drawScheme', work: drawScheme, long: isLarge(scheme) },
        input: [scheme, { left: 0, bottom: 0, ...size }, looks],
      },
    );
  return { label: posix.basename(name), paths: [path], kept: [], items: [], draw, warnings };
}
