// Keeps the boxes that show a scheme in step with its file.
import type { Part } from '../../nuclides/scheme/edit.js';
import { isTransition, type Scheme } from '../../nuclides/scheme/model.js';
import { levelWords } from '../../nuclides/scheme/naming.js';
import { fromAnywhere } from '../boxes/loading.js';
import { databaseOf } from '../database/open.js';
import type { LoginContext } from '../workspace.js';
import { schemeDataset } from './dataset.js';
import type { SchemeFile } from './file.js';
import { SchemeBox } from './scheme-box.js';

export function fileNameOf(context: LoginContext, { current: { source, name } }: SchemeBox): string {
  return 'name' in source ? fromAnywhere(context, source.name) : name;
}

export function boxesShowing(context: LoginContext, name: string): SchemeBox[] {
  const database = databaseOf(context);
  return context.workspace.boxes.all
    .filter((box) => box instanceof SchemeBox)
    .filter((box) => database.resolve(fileNameOf(context, box)) === database.resolve(name));
}

/** The part of another version of a scheme that is at the same energies. */
export function counterpartOf(part: Part, old: Scheme, scheme: Scheme): Part | undefined {
  const keyIn = (words: ReturnType<typeof levelWords>, each: Part): string =>
    (isTransition(each) ? [each.from, each.to] : [each]).map((level) => words.get(level)).join(' ');
  const [wanted, words] = [keyIn(levelWords(old), part), levelWords(scheme)];
  return [...scheme.levels, ...scheme.transitions].find((each) => keyIn(words, each) === wanted);
}

/** The marker goes to `selected`, or stays on what it was on, or else goes to what is nearest. */
export function showVersion(context: LoginContext, box: SchemeBox, file: SchemeFile, selected?: Part): void {
  const [{ scheme, isLegible, selected: old }, { region }] = [box, box.view];
  box.current = schemeDataset(context, file);
  const part = selected ?? (old && counterpartOf(old, scheme, file.scheme)) ?? box.selected;
  // A scheme that has outgrown its box is not shrunk to fit.
  if (isLegible && !(region.x && region.y)) box.showLegibly();
  if (part) box.select(part);
}
