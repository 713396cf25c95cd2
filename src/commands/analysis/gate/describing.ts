// What GATE says of its gates, in words and for scripts.
import type { ChosenGate } from '../../../analysis/gates/choose-gate.js';
import type { Line } from '../../../analysis/gates/line.js';
import { fwhmAt, type Projection } from '../../../analysis/gates/projection.js';
import { listed } from '../../../common/words.js';
import { asEnergies, valueText } from '../../../spectra/energy-axis.js';
import { type GateExpression, mapGates } from '../../../syntax/gate-expressions.js';
import { BACKGROUND_WORDS, type GateStep } from '../../../workspace/boxes/gate-recipe.js';

const MAX_NAMED = 4;
/** A line that is this many times as wide as the calibration says is worth a doubt. */
const BROAD = 1.2;

/** A line that another gate of the same sum is on is wanted. */
export function withoutWanted(gates: GateExpression<ChosenGate>): GateExpression<ChosenGate> {
  return gates.map((all) =>
    all.map((sum) =>
      sum.map((gate) => ({
        ...gate,
        contaminants: gate.contaminants.filter(({ channel }) => !sum.some(({ line }) => line?.channel === channel)),
      })),
    ),
  );
}

/** The ranges, then any doubts. A range runs from the lower edge of its first channel to the upper edge of its last. */
export function describeGates(
  projection: Projection,
  gates: GateExpression<ChosenGate>,
  background: GateStep['background'],
): { said: string; remarks: string[] } {
  const { scale } = projection;
  const all = gates.flat(2);
  const number = (channel: number): string => (scale ? valueText(scale, channel) : channel.toFixed(1));
  const place = ({ channel }: Line): string =>
    scale ? `${number(channel)} ${scale.unit}` : `channel ${number(channel)}`;
  const range = ({ first, last }: ChosenGate): string =>
    scale ? `${number(first - 0.5)}-${number(last + 0.5)}` : `${first}-${last}`;
  const withUnit = (ranges: string): string => (scale ? `${ranges} ${scale.unit}` : `channels ${ranges}`);
  const ranges = mapGates(gates, range).map((ray) => ray.map((sum) => sum.join(' + ')).join(' & '));
  const [only] = all.length === 1 ? all : [];
  const details = only
    ? `${scale ? ` (ch ${only.first}-${only.last})` : ''}${only.line ? ` on ${number(only.line.channel)}` : ''}`
    : '';
  const said = `Gate ${withUnit(ranges.join(', '))}${details}, ${BACKGROUND_WORDS[background]}`;
  const remarks = all.flatMap((gate) => {
    const { line, contaminants } = gate;
    const named = contaminants.slice(0, MAX_NAMED).map((each) => `${place(each)} (${Math.round(100 * each.share)}%)`);
    const others = contaminants.length > MAX_NAMED ? [...named, `${contaminants.length - MAX_NAMED} more`] : named;
    const excess = line && projection.widthsFrom !== 'guessed' ? line.fwhm / fwhmAt(projection, line.channel) : 1;
    return [
      !line && `No peak stands out in ${only ? 'it' : withUnit(range(gate))}`,
      others.length > 0 && `${only ? 'It' : withUnit(range(gate))} also holds ${listed(others, 'and')}`,
      line &&
        excess > BROAD &&
        `The peak at ${place(line)} is ${Math.round(100 * (excess - 1))}% too wide, and may be two lines`,
    ].filter((remark) => typeof remark === 'string');
  });
  return { said, remarks };
}

/** One of the `gates` of a result's `windows`. */
export function gateFields({ scale }: Projection, { first, last, line, fraction, contaminants }: ChosenGate): object {
  const energies = asEnergies(scale);
  const fieldsOf = ({ channel, fwhm, area }: Line): object => ({
    channel,
    energy_kev: energies?.kevAt(channel) ?? null,
    fwhm,
    area,
  });
  return {
    first,
    last,
    background: false,
    range_kev: energies && [energies.kevAt(first - 0.5), energies.kevAt(last + 0.5)],
    line: line && fieldsOf(line),
    fraction,
    contaminants: contaminants.map((each) => ({ ...fieldsOf(each), share: each.share })),
  };
}
