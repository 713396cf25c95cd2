// Integrals as weighted sums. The places and weights are given out, so that one rule serves a function and its derivatives.
import { at } from '../../common/collections.js';

export interface Rule {
  places: number[];
  weights: number[];
}

/** For the interval from 0 to 1. The places are the roots of a Legendre polynomial, found by Newton's method. */
export function gaussLegendre(order: number): Rule {
  const rule: Rule = { places: [], weights: [] };
  for (let root = 0; root < order; root++) {
    let [x, slope] = [Math.cos((Math.PI * (root + 0.75)) / (order + 0.5)), 1];
    for (let step = 0; step < 6; step++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= order; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
      slope = (order * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    rule.places.push((1 - x) / 2);
    rule.weights.push(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

/** `size` is the integral of the function's absolute value. */
type Panel = Record<'from' | 'to' | 'halvings' | 'sum' | 'size', number>;

const PANEL = gaussLegendre(6);
/** As a part of the integral of the function's size. */
const TOLERANCE = 1e-10;
const [MAX_HALVINGS, MAX_SPLITS] = [70, 20_000];

/**
 * A rule for a function between the first and the last of some rising edges. Each panel is halved until that changes
 * nothing. Undefined if the function is not finite, or has a pole. `besides` is the size of an integral that this one
 * is to be added to.
 */
export function adaptiveRule(valueAt: (x: number) => number, edges: readonly number[], besides = 0): Rule | undefined {
  const panelOf = (from: number, to: number, halvings: number): Panel => {
    let [sum, size] = [0, 0];
    PANEL.places.forEach((place, node) => {
      const part = (to - from) * at(PANEL.weights, node) * valueAt(from + place * (to - from));
      [sum, size] = [sum + part, size + Math.abs(part)];
    });
    return { from, to, halvings, sum, size };
  };
  const waiting = edges.slice(1).map((to, index) => panelOf(at(edges, index), to, 0));
  const enough = TOLERANCE * waiting.reduce((sum, { size }) => sum + size, besides);
  const rule: Rule = { places: [], weights: [] };
  for (let panel, splits = 0; (panel = waiting.pop());) {
    const { from, to, halvings, sum, size } = panel;
    const middle = (from + to) / 2;
    const [left, right] = [panelOf(from, middle, halvings + 1), panelOf(middle, to, halvings + 1)];
    // The two sides of a pole can cancel, but their sizes do not.
    const change = Math.max(Math.abs(left.sum + right.sum - sum), 1e-3 * Math.abs(left.size + right.size - size));
    if (!Number.isFinite(change + enough) || middle === from || middle === to) return undefined;
    if (change <= enough) {
      rule.places.push(...PANEL.places.map((place) => from + place * (to - from)));
      rule.weights.push(...PANEL.weights.map((weight) => weight * (to - from)));
    } else if (halvings < MAX_HALVINGS && ++splits < MAX_SPLITS) waiting.push(left, right);
    else return undefined;
  }
  return rule;
}
