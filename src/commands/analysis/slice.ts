import { at } from '../../common/collections.js';
import { orUndefined, UserError } from '../../common/errors.js';
import { axisName } from '../../spectra/contents.js';
import { asSpectrum } from '../../spectra/edits.js';
import { type Kind, kindOf } from '../../spectra/item-types.js';
import type { ChannelRange, Window1d } from '../../spectra/items.js';
import { type Gate, weightsOf } from '../../spectra/operations/slice.js';
import { integratingPolygons } from '../../spectra/operations/within-polygons.js';
import { inTurns, type Work } from '../../spectra/turns.js';
import { gates, gatesByAxis, inChannels, looksLikeGates } from '../../syntax/gates.js';
import { axis, orWord } from '../../syntax/numbers.js';
import type { Outcome } from '../../syntax/outcome.js';
import { type Args, option, optional, type Value } from '../../syntax/params.js';
import type { Box } from '../../workspace/boxes/box.js';
import { Dataset } from '../../workspace/boxes/dataset.js';
import { gateRecipe } from '../../workspace/boxes/gate-recipe.js';
import { loadDataset } from '../../workspace/boxes/loading.js';
import { madeBy, type Making, movedBy, sliceRecipe, type SliceSettings } from '../../workspace/boxes/recipes.js';
import { channelsWithin } from '../../workspace/boxes/region.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { itemName } from '../../workspace/database/names.js';
import { databaseOf } from '../../workspace/database/open.js';
import { defineCommand } from '../core/command.js';
import type { Context } from '../core/context.js';
import { deliver, newSpectrumName } from './new-spectrum.js';

const SLICED: readonly Kind[] = ['spectrum2d', 'spectrumNd'];
const WINDOWS: readonly Kind[] = ['window1d', 'window2d'];

const axes: Value<number[]> = {
  ...axis,
  list: true,
  parse: (typed, context) => typed.split(',').map((each) => axis.parse(each, context)),
};

const PARAMS = {
  name: optional(itemName('matrix', SLICED)),
  onto: option(axes),
  x: option(gates),
  y: option(gates),
  z: option(gates),
  gates: option(gatesByAxis),
  window: option(orWord(itemName('window', WINDOWS), 'SHOWN', 'NONE')),
  out: newSpectrumName,
};

/** What is to be sliced, and by what. */
interface Plan {
  source: Dataset;
  /** The windows of gates, by axis. */
  gates: Map<number, Dataset>;
  /** Those of the slice that this one is taken from. They hold for any axis that is still summed over. */
  inherited: Map<number, Dataset>;
  /** Of polygons, or of gates whose axis is not yet known. */
  window?: Dataset;
  region: (ChannelRange | null)[];
}

const isEmpty = ({ item }: Box['window']): boolean =>
  (item.type === 'window1d' ? item.gates : item.polygons).length === 0;
const showsMatrix = (box: Box | undefined): boolean => box !== undefined && kindOf(box.current.item) === 'spectrum2d';
const onMatrix = ({ workspace }: Context): boolean => showsMatrix(workspace.boxes.current);

/** What a slice was made from. The result of GATE counts as a slice through its channels. */
function sliceIn(dataset: Dataset | undefined): Making<SliceSettings> | undefined {
  const gate = madeBy(gateRecipe, dataset);
  if (!gate) return madeBy(sliceRecipe, dataset);
  const { name, axis: along, gates: ranges } = gate.settings;
  const window = windowOf(
    ranges.flat(2).map((range) => ({ ...range, background: false })),
    along,
  );
  return {
    inputs: [...gate.inputs, window],
    settings: { name, onto: [1 - along], gated: [along], offsets: [], ranges: [] },
  };
}

/** Whether the current box is a slice onto this axis, and has gates. */
function gating(along: number): (context: Context) => boolean {
  return ({ workspace: { boxes } }) => {
    const box = boxes.current;
    return box?.dimensions === 1 && sliceIn(box.current)?.settings.onto[0] === along && !isEmpty(box.window);
  };
}

function windowOf(all: Gate[], along: number): Dataset {
  return new Dataset<Window1d>(`${axisName(along)} gate`, { type: 'window1d', title: null, comments: [], gates: all });
}

/** A matrix in a box is sliced itself. A projection or slice in a box lends its gates to the matrix that it came from. */
function planFor(box: Box | undefined, usesItsWindow: boolean): Plan {
  const plan = { gates: new Map<number, Dataset>(), inherited: new Map<number, Dataset>(), region: [] };
  if (!box) throw new UserError('Name the matrix to slice');
  if (showsMatrix(box)) return { ...plan, source: box.current };
  const parent = sliceIn(box.current);
  if (!parent) throw new UserError(`${box.name} is not a matrix, or a slice of one: name the matrix to slice`);
  if (usesItsWindow) {
    if (isEmpty(box.window)) throw new UserError(`Put a gate on ${box.name} first, with [ and ]`);
    plan.gates.set(at(parent.settings.onto, 0), box.window);
    parent.settings.gated.forEach((along, index) => {
      const [window, offset] = [at(parent.inputs, index + 1), parent.settings.offsets[index]];
      const { gates: own } = window.item as Window1d;
      plan.inherited.set(along, offset ? windowOf(movedBy(own, offset), along) : window);
    });
  }
  return { ...plan, source: at(parent.inputs, 0) };
}

async function planOf(
  { name, x, y, z, gates: more = [], window }: Partial<Args<typeof PARAMS>>,
  context: Context,
  source: Dataset | undefined,
): Promise<Plan> {
  const typed = [...[x, y, z].flatMap((own = [], along) => own.map((gate) => [along, gate] as const)), ...more];
  const box = source ? undefined : name === undefined ? context.workspace.boxes.current : boxNamed(name, context);
  const unaided = window === undefined && typed.length === 0;
  const named = source ?? (name === undefined || box ? undefined : await loadDataset(context, name, SLICED));
  const plan: Plan = named
    ? { source: named, gates: new Map(), inherited: new Map(), region: [] }
    : planFor(box, unaided);

  const spectrum = asSpectrum(plan.source.item);
  for (const along of new Set(typed.map(([index]) => index))) {
    const own = typed.filter(([index]) => index === along).map(([, gate]) => gate);
    const onAxis = spectrum.axes[along];
    if (!onAxis) throw new UserError(`${plan.source.name} has ${spectrum.axes.length} axes, and no ${axisName(along)}`);
    plan.gates.set(along, windowOf(inChannels(own, onAxis, `${axisName(along)} of ${plan.source.name}`), along));
  }

  const matrixBox = showsMatrix(box) ? box : undefined;
  if (unaided && matrixBox && !isEmpty(matrixBox.window)) return { ...plan, window: matrixBox.window };
  if (window === 'SHOWN' && !matrixBox) throw new UserError('window=SHOWN is for a matrix in a box');
  if (matrixBox && (unaided || window === 'SHOWN')) {
    const { region } = matrixBox.view;
    return { ...plan, region: [region.x, region.y].map((shown) => shown && channelsWithin(shown)) };
  }
  if (window === undefined || window === 'NONE') return plan;
  const chosen = boxNamed(window, context)?.window ?? (await loadDataset(context, window, WINDOWS));
  if (isEmpty(chosen as Box['window'])) throw new UserError(`The window of ${window} is empty`);
  return { ...plan, window: chosen };
}

function sliceOf(
  { source, gates: given, inherited, window, region }: Plan,
  wanted: number[] | undefined,
  context: Context,
): Promise<Dataset> {
  const all = [...asSpectrum(source.item).axes.keys()];
  const free = all.filter((along) => !given.has(along));
  const onto = wanted ?? [free.find((along) => !inherited.has(along)) ?? free[0] ?? 0];
  const gated = new Map([...[...inherited].filter(([along]) => !onto.includes(along)), ...given]);
  const open = all.filter((along) => !onto.includes(along) && !gated.has(along));
  const polygons = window?.item.type === 'window2d' ? [window] : [];
  if (polygons.length > 0 && (gated.size > 0 || onto.length > 1)) {
    throw new UserError('A slice through polygons goes onto one axis, and takes no gates');
  }
  if (window && polygons.length === 0) {
    if (open[0] === undefined)
      throw new UserError(`No axis is left for the gates of ${window.name}: each is already gated or kept`);
    gated.set(open[0], window);
  }
  for (const along of open) {
    const range = region[along];
    if (range) gated.set(along, windowOf([{ ...range, background: false }], along));
  }
  const settings = { name: source.name, onto, gated: [...gated.keys()], offsets: [], ranges: region };
  // The axis comes first, since a small box cuts the end off a name.
  const name = `${onto.map(axisName).join('')} of ${source.name}`;
  return Dataset.derived(
    name,
    { recipe: sliceRecipe, inputs: [source, ...polygons, ...gated.values()], settings },
    context,
  );
}

/** For scripts: the gates as they were applied, or what the polygons hold. */
function* fieldsOf(made: Dataset): Work<object> {
  const { inputs = [], settings } = madeBy(sliceRecipe, made) ?? {};
  const [source, ...windows] = inputs.map(({ item }) => item);
  if (source?.type !== 'spectrum' || !settings) return {};
  const applied = settings.gated.map((along, index) => {
    const { gates: own } = windows[index] as Window1d;
    const { backgroundScale } = weightsOf(at(source.axes, along), own);
    return { axis: axisName(along), gates: own, background_scale: backgroundScale };
  });
  const integral = windows[0]?.type === 'window2d' ? yield* integratingPolygons(source, windows[0].polygons) : null;
  return { onto: settings.onto.map(axisName), windows: applied, integral };
}

/** The matrix of the current box, or that it is a slice of, and the axis that a gate typed there is meant for. */
function gatedIn(context: Context, onto?: readonly number[]): { source: Dataset; along: number } {
  const box = context.workspace.boxes.current;
  const { source } = planFor(box, false);
  const parent = sliceIn(showsMatrix(box) ? undefined : box?.current)?.settings;
  // A gate that is typed at a gated slice takes the place of the one that made it.
  return { source, along: onto ? Number(onto[0] === 0) : (parent?.gated[0] ?? parent?.onto[0] ?? 1) };
}

/** `source` stands in place of a name. */
async function runSlice(args: Partial<Args<typeof PARAMS>>, context: Context, source?: Dataset): Promise<Outcome> {
  const made = await sliceOf(await planOf(args, context, source), args.onto, context);
  const after = made.name.replace(/^(.*?) of (?:live\/)?(.*)/s, '$2-$1').replace(/[^\p{L}\w.\\-]+/gu, '_');
  const { inputs = [], settings } = madeBy(sliceRecipe, made) ?? {};
  const isProjection = inputs.length === 1 && asSpectrum(at(inputs, 0).item).axes.length === 2;
  const key = settings?.onto[0] === 0 ? 'Y' : 'X';
  const hint = isProjection
    ? `To gate, mark a peak with [ and ] and press ${key}, or type GATE and its energy`
    : undefined;
  return deliver(context, made, {
    out: args.out,
    after,
    remarks: [],
    hint,
    fields: await inTurns(fieldsOf(made), context),
  });
}

export const slice = defineCommand({
  spelling: 'SLice',
  suits: (context) => onMatrix(context) || sliceIn(context.workspace.boxes.current?.current) !== undefined,
  menus: ['SPECTRA'],
  summary: 'Project a matrix, or give the raw counts within ranges or polygons',
  keys: [
    { key: 'X', args: 'onto=x', hint: 'X Y slice', common: true, when: onMatrix },
    { key: 'Y', args: 'onto=y', when: onMatrix },
    { key: 'X', args: 'onto=x', hint: 'X slice', when: gating(1) },
    { key: 'Y', args: 'onto=y', hint: 'Y slice', when: gating(0) },
  ],
  params: PARAMS,
  run(args, context) {
    const { name = '' } = args;
    const isGate = looksLikeGates(name) && !orUndefined(() => databaseOf(context).find(name));
    if (!isGate) return runSlice(args, context);
    // As in FIT, a range may stand in place of the name. It is then on the axis in view, or on y of a matrix.
    const { source, along } = gatedIn(context, args.onto);
    return runSlice(
      { ...args, name: undefined, gates: gates.parse(name, context).map((gate) => [along, gate]) },
      context,
      source,
    );
  },
});
