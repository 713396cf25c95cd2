// The sentences that say what may be wrong with an activity.
import { occurrenceOf } from '../../nuclides/occurrence.js';
import type { EnergyPeak } from '../identification/escapes.js';
import { all, type Facts, when } from './assumptions.js';
import type { Emitter } from './emissions.js';
import { hasOnlyAnnihilation } from './emitters.js';

/** A calibration that has drifted can be out by this many FWHM, or by this part of the energy. */
const NEAR = { widths: 2.5, part: 0.01 };

export function warningsOf(
  { request, efficiency, rows, emitters, present, confirmed }: Facts,
  unexplained: readonly EnergyPeak[],
): string[] {
  const detected = rows.filter((row) => row.detected);
  const isDetected = ({ name }: { name: string }): boolean => detected.some(({ nuclide }) => nuclide === name);
  const isNatural = ({ lines }: Emitter): boolean =>
    lines.some(({ emitter }) => occurrenceOf({ name: emitter, halfLifeDays: null, lines }) === 'natural');
  const natural = emitters.filter((emitter) => isDetected(emitter) && isNatural(emitter)).map(({ name }) => name);
  const outside = emitters.slice(0, rows.length).flatMap(({ name, lines }, index) => {
    const [best] = lines.filter(({ isXRay }) => !isXRay).sort((a, b) => b.intensity[0] - a.intensity[0]);
    const used = rows[index]?.lines ?? [];
    const strongest = Math.max(
      ...lines
        .filter(({ energyKev }) => used.some(({ energy }) => Math.abs(energy - energyKev[0]) < 1))
        .map(({ intensity }) => intensity[0]),
    );
    return best && used.length > 0 && strongest < best.intensity[0] / 10
      ? `${name} at ${best.energyKev[0].toFixed(1)} keV`
      : [];
  });
  const discordant = detected.filter(({ remark }) => remark !== null).map(({ nuclide }) => nuclide);
  const positrons = emitters
    .filter((emitter) => isDetected(emitter) && hasOnlyAnnihilation(emitter))
    .map(({ name }) => name);
  const growing = present.filter(
    (nuclide) =>
      request.ageMs !== 0 &&
      detected.some((row) => row.nuclide === nuclide.name && row.decays_with === nuclide.name) &&
      present.some(({ daughters }) => daughters?.some(({ name }) => name === nuclide.name)),
  );
  const { material } = request;
  const lacksThickness =
    material !== 'SAME' &&
    material.density !== null &&
    (material.thicknessCm ?? efficiency.standard?.thicknessCm ?? null) === null;
  const doubted = rows.flatMap(({ nuclide, detected: isThere, lines }) => {
    const peak = lines.find(({ outlier, area }) => outlier && area[0] > 0);
    return when(
      !isThere && peak,
      `The peak at ${peak?.energy.toFixed(1) ?? ''} keV was not counted for ${nuclide}, whose other lines are too weak for it.`,
    );
  });
  const lacking = detected.flatMap(({ nuclide, lines }) => {
    const absent = lines
      .filter(({ outlier, area }) => outlier && area[0] < 3 * area[1])
      .map(({ energy }) => energy.toFixed(1));
    return when(
      absent.length > 0 && !confirmed.includes(nuclide),
      `${nuclide} lacks its weaker lines at ${all(absent)} keV, so its peaks may be something else.`,
    );
  });
  const strays = rows.flatMap(({ nuclide, detected: isThere, lines, detection_limit_bq: limit }) => {
    const [lead] = lines.toSorted((a, b) => b.weight - a.weight);
    if (isThere || !lead || limit === null) return [];
    const peak = unexplained.find(
      ({ energyKev: [kev], fwhmKev }) => Math.abs(kev - lead.energy) < Math.max(NEAR.widths * fwhmKev, NEAR.part * kev),
    );
    return when(
      peak,
      `An unexplained peak at ${peak?.energyKev[0].toFixed(1) ?? ''} keV is near the ${lead.energy.toFixed(1)} keV line of ${nuclide}: check the calibration.`,
    );
  });
  return [
    ...strays,
    ...doubted,
    ...lacking,
    ...when(
      outside.length > 0,
      `Only weak lines were used, as the efficiency curve or the spectrum does not reach ${all(outside)}.`,
    ),
    ...when(lacksThickness, 'The density was not used, as self-absorption also needs thickness=.'),
    ...when(
      discordant.length > 0,
      `The lines of ${all(discordant)} disagree, and the uncertainty includes their spread. Check the geometry and the density.`,
    ),
    ...when(
      !request.background && natural.length > 0,
      `${all(natural)} may come from the room: give background= a spectrum of the room to subtract it.`,
    ),
    ...when(
      positrons.length > 0,
      `The activity of ${all(positrons)} rests on the 511 keV peak alone, which any positron emitter gives.`,
    ),
    ...when(
      growing.length > 0,
      `Growth from a parent was not allowed for in ${all(growing.map(({ name }) => name))}. Leave out at= to get the activity at the time of the count.`,
    ),
  ];
}
