// What is told of a level or a transition, to a script and in a read-out.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { Part } from '../../nuclides/scheme/edit.js';
import { type Figure, isTransition, type Level, type Scheme } from '../../nuclides/scheme/model.js';
import { levelText, transitionText } from '../../nuclides/scheme/write.js';

const measured = (figure: Figure | undefined): Measured | null => (figure ? [figure.value, figure.error] : null);

/** The fullest form comes first. */
export function readOutsOf(part: Part, scheme: Scheme): string[] {
  if (!isTransition(part)) {
    const [{ label }, own] = [at(scheme.bands, part.band), `level ${levelText(part)}`];
    return [...(label ? [`${own} in band ${label}`] : []), own, `level ${part.energy.text}`];
  }
  const end = ({ energy, spin }: Level): string => `${energy.text} ${spin}`.trim();
  const [own, short] = [
    `gamma ${transitionText(part)}`,
    `gamma ${transitionText({ ...part, alpha: undefined, delta: undefined })}`,
  ];
  const spins = `from ${part.from.spin || part.from.energy.text} to ${part.to.spin || part.to.energy.text}`;
  return [
    `${own} from ${end(part.from)} to ${end(part.to)}`,
    `${own} ${spins}`,
    `${short} ${spins}`,
    short,
    `gamma ${part.energy?.text ?? '?'}`,
  ];
}

export function factsOfPart(part: Part, scheme: Scheme): object {
  const { energy, tentative } = part;
  const shared = {
    text: readOutsOf(part, scheme)[0],
    energy: energy?.kev ?? null,
    energy_error: energy?.errorKev ?? null,
    tentative,
  };
  if (!isTransition(part)) {
    const { spin, k = null, halfLife, band } = part;
    return { part: 'level', ...shared, spin, k, half_life: halfLife?.text ?? null, band: at(scheme.bands, band).label };
  }
  const { from, to, intensity, alpha, delta, multipolarity = null } = part;
  const figures = { intensity: measured(intensity), alpha: measured(alpha), delta: measured(delta) };
  return { part: 'transition', ...shared, from: from.energy.text, to: to.energy.text, multipolarity, ...figures };
}
