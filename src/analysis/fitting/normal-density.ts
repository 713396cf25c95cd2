export const normalDensity = (miss: number, sigma: number): number =>
  Math.exp(-0.5 * (miss / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));
