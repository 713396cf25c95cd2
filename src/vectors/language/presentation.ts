// A value as the text and the numbers of a result.
import { approximated, DIGITS, doubleOf, type Notify } from '../algebra/decimals.js';
import { isNumber, numberOf } from '../algebra/numeric.js';
import { alone, basesWithin, hasRules, isZero, type Scalar, variablesOf } from '../algebra/scalar.js';
import { type Style, write } from '../algebra/write.js';
import { centralOf, isMeasurement, type Measurement, measurementsIn } from './measurements.js';
import { propagated } from './propagation.js';
import { isList, isMatrix, isScalar, scalarsOf, textWith, type Value } from './values.js';

type Numbers = number | boolean | Numbers[];

export interface Presentation {
  text: string;
  /** Absent while a symbol is left. */
  value?: Numbers;
  /** Each number in `value` is then a pair of a value and its standard error. */
  measured?: true;
  /** The texts of a matrix's elements. */
  rows?: string[][];
  /** The texts of a list's items. */
  items?: string[];
}

const MAX_DIGITS = 60;
/** A value has enough digits to show this many of its error. */
const ERROR_DIGITS = 3;

const asDecimal = (scalar: Scalar, digits: number, notify: Notify, style: Style = {}): string =>
  write(approximated(scalar, digits, notify), { ...style, digits });

function pairText({ value, error }: Measurement, notify: Notify): string {
  if (isZero(error)) return asDecimal(value, DIGITS, notify);
  const needed = Math.ceil(Math.log10(Math.abs(numberOf(value) / numberOf(error)))) + ERROR_DIGITS;
  const digits = needed > DIGITS && Number.isFinite(needed) ? Math.min(needed, MAX_DIGITS) : DIGITS;
  return `${asDecimal(value, digits, notify)}+-${asDecimal(error, DIGITS, notify)}`;
}

/** In decimals. A measurement that comes twice keeps its serial number, as two with +- would be independent. */
export function decimalText(value: Value, digits: number, notify: Notify, form?: Style['form']): string {
  const text = textWith(value, (scalar) => asDecimal(scalar, digits, notify, { form }));
  return [...measurementsIn(value)].reduce((all, [name, measurement]) => {
    const parts = all.split(name);
    return parts.length === 2 ? parts.join(`(${pairText(measurement, notify)})`) : all;
  }, text);
}

function numbersOf(value: Value, ofScalar: (scalar: Scalar) => Numbers): Numbers {
  return isList(value) ? value.map((each) => numbersOf(each, ofScalar)) : isScalar(value) ? ofScalar(value) : value;
}

/** `asDecimals` is also taken where a number has no formula. */
export function presented(value: Value, asDecimals: boolean, form: Style['form'], notify: Notify): Presentation {
  const scalars = scalarsOf(value);
  const hasErrors = measurementsIn(value).size > 0;
  const isNumeric = scalars.every((each) => [...variablesOf(each)].every(isMeasurement) && isNumber(centralOf(each)));
  const pairs = new Map(hasErrors && isNumeric ? scalars.map((each) => [each, propagated(each, notify)]) : []);
  const isDecimal =
    asDecimals || hasErrors || scalars.flatMap(basesWithin).some((base) => hasRules(base) && isNumber(alone(base)));
  const textOf = (part: Value): string => {
    if (pairs.size > 0) return textWith(part, (each) => pairText(pairs.get(each) as Measurement, notify));
    return isDecimal ? decimalText(part, DIGITS, notify, form) : textWith(part, (each) => write(each, { form }));
  };
  const text = textOf(value);
  const numbers = isNumeric
    ? numbersOf(value, (each) => {
        const pair = pairs.get(each);
        return pair ? [doubleOf(pair.value, notify), doubleOf(pair.error, notify)] : doubleOf(each, notify);
      })
    : NaN;
  const fits = ([numbers] as unknown[])
    .flat(Infinity)
    .every((each) => typeof each === 'boolean' || Number.isFinite(each));
  return {
    text,
    ...(fits && { value: numbers }),
    ...(pairs.size > 0 && { measured: true }),
    ...(isMatrix(value)
      ? { rows: value.map((row) => row.map(textOf)) }
      : isList(value) && { items: value.map(textOf) }),
  };
}
