// The levels whose half-lives decide which coincidences a matrix has.
import { ISOMER_SECONDS, type Level, type Scheme } from '../../nuclides/scheme/model.js';

/** No coincidence window lets through a part of a level that lives this long which would matter. */
const NEVER_IN_TIME_S = 1e-3;

/** Those in the middle of a cascade, across which the coincidences depend on the window. */
export function isomersInCascades({ levels, transitions }: Scheme): Level[] {
  return levels.filter((level) => {
    const seconds = level.halfLife?.seconds ?? 0;
    const isInside = (): boolean =>
      transitions.some(({ to }) => to === level) && transitions.some(({ from }) => from === level);
    return seconds >= ISOMER_SECONDS && seconds < NEVER_IN_TIME_S && isInside();
  });
}

export const isomerWords = ({ energy, halfLife }: Level): string =>
  `the ${halfLife?.text ?? ''} isomer at ${energy.text} keV`;
