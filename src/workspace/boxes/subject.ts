// The data that an analysis command works on: a named item, or what a box shows.
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import { type Kind, KIND_NAMES, kindOf, withoutExtension } from '../../spectra/item-types.js';
import type { Spectrum } from '../../spectra/items.js';
import { importErrorNotice } from '../../spectra/old-imports.js';
import type { LoginContext } from '../workspace.js';
import type { Box } from './box.js';
import type { Dataset } from './dataset.js';
import { loadDataset } from './loading.js';

export interface Subject {
  name: string;
  dataset: Dataset;
  /** The box whose current dataset it is, if there is one. */
  box: Box | undefined;
}

/** An item by its name, a box by `#2`, or with no name the current box. */
export async function subjectOf(
  context: LoginContext,
  name: string | undefined,
  kinds: readonly Kind[],
): Promise<Subject> {
  const subject = await findSubject(context, name, kinds);
  const isOfBox = name === undefined || boxNamed(name, context) !== undefined;
  context.given?.data.push({ typed: name, dataset: subject.dataset, box: isOfBox ? subject.box : undefined });
  // What a box has open already is not read again, so the database has had no cause to say this.
  const { item, source } = subject.dataset;
  const notice = context.notices?.size
    ? undefined
    : importErrorNotice(item, 'name' in source ? withoutExtension(source.name) : subject.name);
  if (notice) context.notices?.add(notice);
  return subject;
}

async function findSubject(context: LoginContext, name: string | undefined, kinds: readonly Kind[]): Promise<Subject> {
  const { boxes } = context.workspace;
  const wanted = listed(
    kinds.map((kind) => KIND_NAMES[kind]),
    'or',
  );
  if (name !== undefined && !boxNamed(name, context)) {
    const dataset = await loadDataset(context, name, kinds);
    return { name: dataset.name, dataset, box: [boxes.current, ...boxes.all].find((box) => box?.current === dataset) };
  }
  const box = name === undefined ? boxes.current : boxNamed(name, context);
  if (!box) throw new UserError(`Name a ${wanted}, or OPEN one first`);
  if (!kinds.includes(kindOf(box.current.item))) throw new UserError(`${box.name} is not a ${wanted}`);
  return { name: box.name, dataset: box.current, box };
}

/** `subjectOf`, for a spectrum of one dimension. */
export async function spectrumOf(context: LoginContext, name?: string): Promise<Subject & { spectrum: Spectrum }> {
  const subject = await subjectOf(context, name, ['spectrum1d']);
  return { ...subject, spectrum: subject.dataset.item as Spectrum };
}

/** The box that `#2` names, or for `#` the current one. Undefined for any other name. */
export function boxNamed(typed: string, { workspace: { boxes } }: LoginContext): Box | undefined {
  const [, number] = /^#(\d*)$/.exec(typed) ?? [];
  if (number === undefined) return undefined;
  const box = number === '' ? boxes.current : boxes.all[Number(number) - 1];
  if (box) return box;
  throw new UserError(`There is no box ${typed}, with ${counted(boxes.all.length, 'box', 'boxes')} open`);
}
