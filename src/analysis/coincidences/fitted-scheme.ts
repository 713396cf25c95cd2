// Puts the results of a fit into its scheme.
import { at } from '../../common/collections.js';
import type { Measured } from '../../common/measured.js';
import type { Figure, Scheme, Transition } from '../../nuclides/scheme/model.js';
import { revised } from '../../nuclides/scheme/resolved.js';
import { energyFrom, figureFrom } from '../../nuclides/scheme/values.js';
import type { FittedTransition, SchemeFit } from './fit-scheme.js';
import { SEEN } from './intensities.js';
import { levelEnergies } from './level-energies.js';

/**
 * Only `fitted` and `reference` are measurements. `not seen` is fitted too, and is under three standard errors. `balance` is
 * a lower limit. Where the coincidences say nothing, a value that the scheme had is `kept`, and any other is `open`.
 */
export type IntensityStatus = 'fitted' | 'reference' | 'not seen' | 'balance' | 'kept' | 'open';

export interface IntensityRow {
  status: IntensityStatus;
  intensity: Measured | null;
}

/** In standard errors above the fitted value. */
const UPPER_LIMIT = 2;

const isValue = (figure: Figure | undefined): figure is Figure => !!figure && !/^[<>~]/.test(figure.text);

/** `rescaled` takes the scheme's old intensities to the new scale, and is null if the reference had none. */
function rowOf({ intensity: old }: Transition, fitted: FittedTransition, rescaled: number | null): IntensityRow {
  const { source, intensity, significance } = fitted;
  if (source === 'fitted') return { status: significance < SEEN ? 'not seen' : 'fitted', intensity };
  if (rescaled !== null && isValue(old))
    return { status: 'kept', intensity: [old.value * rescaled, old.error * rescaled] };
  return { status: source, intensity };
}

function figureFor(
  { status, intensity }: IntensityRow,
  old: Figure | undefined,
  rescaled: number | null,
): Figure | undefined {
  const marked = (mark: string, figure: Figure): Figure => ({ ...figure, text: mark + figure.text });
  if (rescaled === 1 && (status === 'kept' || status === 'open' || status === 'reference')) return old;
  if (!intensity)
    return old && rescaled !== null
      ? marked(/^[<>~]/.exec(old.text)?.[0] ?? '', figureFrom(Number((old.value * rescaled).toPrecision(3))))
      : old;
  const [value, error] = intensity;
  if (status === 'not seen') return marked('<', figureFrom(Number((value + UPPER_LIMIT * error).toPrecision(2))));
  return marked(status === 'balance' ? '>' : '', figureFrom(value, error));
}

export function fittedScheme(
  scheme: Scheme,
  fit: SchemeFit,
  keepsEnergies: boolean,
): { scheme: Scheme; rows: IntensityRow[] } {
  const before = at(scheme.transitions, fit.norm.transition).intensity?.value ?? 0;
  const rescaled = before > 0 ? fit.norm.value / before : null;
  const rows = scheme.transitions.map((each, index): IntensityRow => {
    const row = rowOf(each, at(fit.transitions, index), rescaled);
    return index === fit.norm.transition ? { ...row, status: 'reference' } : row;
  });
  const withGammas = revised(scheme, {
    transition(each, index) {
      const { energy } = at(fit.transitions, index);
      const intensity = figureFor(at(rows, index), each.intensity, rescaled);
      return energy && !keepsEnergies ? { intensity, energy: energyFrom(...energy) } : { intensity };
    },
  });
  if (keepsEnergies) return { scheme: withGammas, rows };
  const energies = levelEnergies(withGammas);
  const withLevels = revised(withGammas, {
    level({ energy: { base } }, index) {
      const energy = energies[index];
      return energy ? { energy: energyFrom(...energy, base) } : undefined;
    },
  });
  return { scheme: withLevels, rows };
}
