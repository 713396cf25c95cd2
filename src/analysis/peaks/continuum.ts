// The continuum under a multiplet is a polynomial in Bernstein's form. With no coefficient below zero it cannot go
// negative, so a fit cannot pay for a row of false peaks by digging a hole under them.

/** Each term at each point, term by term. */
export function continuumTerms(terms: number, points: number): Float64Array {
  const values = new Float64Array(terms * points);
  for (let point = 0; point < points; point++) {
    const part = (point + 0.5) / points;
    let value = 1;
    for (let term = 1; term < terms; term++) value *= 1 - part;
    for (let term = 0; term < terms; term++) {
      values[term * points + point] = value;
      value *= ((terms - 1 - term) * part) / ((term + 1) * (1 - part));
    }
  }
  return values;
}

/** The same curve with more coefficients. */
export function elevated(coefficients: readonly number[], more: number): readonly number[] {
  if (more === 0) return coefficients;
  const { length } = coefficients;
  const longer = [...coefficients, 0].map((own, term) => own + (term / length) * ((coefficients[term - 1] ?? 0) - own));
  return elevated(longer, more - 1);
}
