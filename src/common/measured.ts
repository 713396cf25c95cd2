/** A value and its standard error. The error is Infinity, and so null in JSON, when the data do not determine it. */
export type Measured = [value: number, error: number];

/**
 * As `1173.23(4)`, `28550(230)` or `5.50(7)e-4`. The error keeps two digits if they are below 25, and otherwise one.
 * An exact value has no bracket, and one that is not determined is `?`.
 */
export function formatMeasured([value, error]: Readonly<Measured>): string {
  if (!Number.isFinite(value) || !Number.isFinite(error)) return '?';
  if (error <= Math.abs(value) * 1e-15) return String(Number(value.toPrecision(10)));
  const [leading = '', power = ''] = error.toExponential(1).split('e');
  const lastPlace = Number(power) - Number(Number(leading) < 2.5);
  const size = Math.floor(Math.log10(Math.max(Math.abs(value), error)));
  const exponent = size < -3 || size > 8 ? size : 0;
  const decimals = exponent - lastPlace;
  const inLastPlace = (number: number): number => Math.round(number / 10 ** lastPlace);
  const digits = (inLastPlace(value) / 10 ** decimals + 0).toFixed(Math.max(0, decimals));
  return `${digits}(${inLastPlace(error) * 10 ** Math.max(0, -decimals)})${exponent ? `e${exponent}` : ''}`;
}

/** Of two values whose errors are independent. */
export function quotient([a, aError]: Readonly<Measured>, [b, bError]: Readonly<Measured>): Measured {
  return [a / b, Math.hypot(aError / b, (a * bError) / b ** 2)];
}
