// GATE's work on a cube, which is a spectrum that is its projection and a file of events beside that.
import { posix } from 'node:path';
import { type ChosenGate, gateAt } from '../../../analysis/gates/choose-gate.js';
import { type Background, inheritedAxis, weightsOn } from '../../../analysis/gates/gate.js';
import { type Projection, studyingProjection } from '../../../analysis/gates/projection.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import { type CubeGateJob, type CubeGateSums, gateCube } from '../../../sort/cube/gate.js';
import { CUBE_COMMENT, CUBE_EXTENSION } from '../../../sort/cube/layout.js';
import { fileFor } from '../../../spectra/database/names.js';
import { asSpectrum } from '../../../spectra/edits.js';
import { scaleOfAxis, valueText } from '../../../spectra/energy-axis.js';
import type { Spectrum } from '../../../spectra/items.js';
import { totalOf } from '../../../spectra/spectrum.js';
import { inTurns } from '../../../spectra/turns.js';
import { type GateExpression, mapGates, spellGateExpression } from '../../../syntax/gate-expressions.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { changeAll, currentBox } from '../../../workspace/boxes/changes.js';
import { Dataset } from '../../../workspace/boxes/dataset.js';
import { NO_FIT } from '../../../workspace/boxes/fit-display.js';
import { BACKGROUND_WORDS, spellGateChannels } from '../../../workspace/boxes/gate-recipe.js';
import { LineBox } from '../../../workspace/boxes/line/line-box.js';
import { compute } from '../../../workspace/compute.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';
import { fromHere } from '../calibration/storing.js';
import { deliver } from '../new-spectrum.js';
import { chooseGate, withListsRead } from './choosing.js';
import { type CubeStep, cubeGateIn, cubeGates } from './cube-in-view.js';
import { describeGates, gateFields, withoutWanted } from './describing.js';

export interface CubeRequest {
  /** The name of the projection's spectrum, without its extension. */
  cube: string;
  background: Background;
  inNewBox?: boolean;
  out?: string | undefined;
}

interface StudiedCube {
  spectrum: Spectrum;
  projection: Projection;
  path: string;
}

const MAX_EARLIER = 100;

async function study(context: Context, { cube, background }: CubeRequest): Promise<StudiedCube> {
  const database = databaseOf(context);
  const name = fromHere(context, cube);
  const events = name + CUBE_EXTENSION;
  if (background === 'local') throw new UserError('A cube takes background=AUTO or NONE');
  if (database.liveName(name) !== undefined)
    throw new UserError('A live cube keeps only its projection: SORT the recorded run with out= to gate it');
  if (database.kindAt(events) !== 'foreign')
    throw new UserError(`${name} is the projection of a cube, but its events are not beside it: it needs ${events}`);
  const spectrum = asSpectrum(await database.read(fileFor(name, 'spectrum1d'), ['spectrum1d']));
  const projection = await inTurns(studyingProjection(spectrum), context, `Studying ${name}`);
  return { spectrum, projection, path: database.resolve(events) };
}

export async function gateCubeAsTyped(context: Context, request: CubeRequest, typed: GateExpression): Promise<Outcome> {
  const label = spellGateExpression(mapGates(typed, ({ text }) => text));
  if (typed.length !== 2)
    throw new UserError('A cube takes two gates with a comma between them, as in GATE 325,438 or GATE @band,@band');
  if (typed.some((all) => all.length > 1))
    throw new UserError('A cube takes sums and lists of gates, but not gates joined by &');
  const expression = await withListsRead(context, typed);
  const cube = await study(context, request);
  const gates = mapGates(expression, (term) => chooseGate(cube.projection, term, posix.basename(request.cube)));
  return gateAndShow(context, request, cube, { label, gates });
}

/** Keeps the first gate, and puts the second on the line under the marker. */
export async function gateCubeAtMarker(context: Context, request: CubeRequest): Promise<Outcome> {
  const [box, shown] = [currentBox(context), cubeGateIn(context.workspace.boxes.current)];
  if (!shown)
    throw new UserError('A cube takes two gates: before you gate at the marker, type a pair, as in GATE 325,438');
  if (!box.view.marker || box.dimensions === 2)
    throw new UserError('Put the marker on a peak first, with the arrows or MARKER');
  const cube = await study(context, request);
  const place = box.toOwn(box.view.marker.x);
  const [gate, scale] = [gateAt(cube.projection, place, 1), scaleOfAxis(cube.projection.axis)];
  const centre = gate.line?.channel ?? place;
  const label = `${shown.step.label.split(',')[0] ?? ''},${scale ? valueText(scale, centre) : `${Math.round(centre)}ch`}`;
  return gateAndShow(context, request, cube, { label, gates: [at(shown.step.gates, 0), [[gate]]] });
}

export async function goBackOnCube(context: Context, out: string | undefined): Promise<Outcome> {
  const shown = cubeGateIn(context.workspace.boxes.current);
  const step = shown?.earlier.at(-1);
  if (!shown || !step) throw new UserError('The current box has no earlier gate to go back to');
  const request = { cube: shown.cube, background: step.background, out };
  return gateAndShow(context, request, await study(context, request), step, shown.earlier.slice(0, -1));
}

function jobFor(
  { projection, path }: StudiedCube,
  name: string,
  gates: GateExpression<ChosenGate>,
  background: Background,
): CubeGateJob {
  const [first, second] = gates.map((ray) => weightsOn(projection.axis, ray.flat()));
  const marks = Uint8Array.from(
    projection.counts,
    (_, channel) => (first?.[channel] ?? 0) + 2 * (second?.[channel] ?? 0),
  );
  const chanceOf = (mark: number): number =>
    background === 'none'
      ? 0
      : totalOf(projection.continuum.filter((_, channel) => marks[channel] === mark)) / (projection.total || 1);
  return {
    path,
    name: name + CUBE_EXTENSION,
    marks,
    projection: projection.counts,
    chances: [chanceOf(1), chanceOf(2), chanceOf(3)],
  };
}

/** The gates have had their continuum taken off. This takes it off the third gamma ray too, as for a matrix. */
function lessContinuum(
  { counts, variances, sizes }: CubeGateSums,
  { continuum, total }: Projection,
): Pick<Spectrum, 'counts' | 'errors'> {
  const [sum, variance] = [totalOf(counts), totalOf(variances)];
  const partOf = (channel: number): number => at(continuum, channel) / (total || 1);
  return {
    counts: counts.map((count, channel) => count - partOf(channel) * sum),
    errors: variances.map((own, channel) => {
      // A channel that holds few counts by chance is not known any better for that.
      const least = Math.max(own, (at(sizes, channel) + partOf(channel) * Math.abs(sum)) / 2);
      return Math.sqrt(Math.max(0, (1 - 2 * partOf(channel)) * least + partOf(channel) ** 2 * variance));
    }),
  };
}

async function gateAndShow(
  context: Context,
  { cube, background, inNewBox, out }: CubeRequest,
  studied: StudiedCube,
  { label, gates: chosen }: Pick<CubeStep, 'label' | 'gates'>,
  earlier?: CubeStep[],
): Promise<Outcome> {
  const [{ spectrum, projection }, name, gates] = [studied, posix.basename(cube), withoutWanted(chosen)];
  const sums = await compute(context, {
    module: 'sort/cube/gate',
    name: 'gateCube',
    work: gateCube,
    input: [jobFor(studied, name, gates, background)],
    long: projection.total > 1e6,
  });
  const contents =
    background === 'none' ? { counts: sums.counts, errors: 'counting' as const } : lessContinuum(sums, projection);
  const title = `Double gate on ${name}, ${spellGateChannels(gates)}, ${BACKGROUND_WORDS[background]}`;
  const comments = spectrum.comments.filter((comment) => comment !== CUBE_COMMENT);
  const made = new Dataset(`gate ${label} of ${name}`, {
    ...spectrum,
    ...contents,
    axes: [inheritedAxis(projection)],
    title,
    comments,
    partitions: [],
  });

  const { boxes } = context.workspace;
  const old = inNewBox ? undefined : boxes.stack.map(cubeGateIn).findLast((each) => each?.cube === cube);
  const history = earlier ?? (old ? [...old.earlier, old.step].slice(-MAX_EARLIER) : []);
  cubeGates.set(made, { cube, step: { label, gates, background }, earlier: history });
  const replace = ({ box, dataset }: NonNullable<typeof old>): void => {
    box.datasets = box.datasets.map((each) => (each === dataset ? made : each));
    box.fit = NO_FIT;
    boxes.select(boxes.numberOf(box));
  };
  const show = (): Outcome =>
    changeAll(context, `GATE ${label}`, () => (old ? replace(old) : boxes.add([new LineBox(made)])));
  const windows = gates.map((ray, index) => ({
    axis: at(['y', 'z'], index),
    gates: ray.flat().map((gate) => gateFields(projection, gate)),
    background_scale: null,
  }));
  const fields = { onto: ['x'], windows, integral: null, background };
  const after = `${name}-x`.replace(/[^\p{L}\w.\\-]+/gu, '_');
  return deliver(context, made, {
    ...describeGates(projection, gates, background),
    fields,
    out,
    after,
    show,
    needsBox: !old,
  });
}
