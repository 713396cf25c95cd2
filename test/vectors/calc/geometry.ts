// Vector calculus by finite differences in Cartesian components. It knows a system only by the position of a point:
// it has no scale factors, and does not assume that the axes are orthogonal or right-handed.
import { inverse } from 'ml-matrix';

export type Triple = [number, number, number];
/** A function of the coordinates. A scalar is a list of one. */
export type Field = (point: number[]) => number[];

const AXES = [0, 1, 2];

export const dot = (a: number[], b: number[]) => a.reduce((sum, part, axis) => sum + part * b[axis]!, 0);
export const cyclic = (make: (j: number, k: number) => number) => [make(1, 2), make(2, 0), make(0, 1)];
export const cross = (a: number[], b: number[]) => cyclic((j, k) => a[j]! * b[k]! - a[k]! * b[j]!);
const columns = (rows: number[][]) => rows[0]!.map((_, column) => rows.map((row) => row[column]!));

/** A central difference of the fourth order. */
export function slope(field: Field, point: number[], axis: number, step = 2e-3) {
  const samples = [-2, -1, 1, 2].map((steps) => field(point.with(axis, point[axis]! + steps * step)));
  return columns(samples).map((values) => dot(values, [1, -8, 8, -1]) / (12 * step));
}

export class Geometry {
  constructor(
    readonly position: Field,
    private readonly step?: number,
  ) {}

  tangents(point: number[]) {
    return AXES.map((axis) => slope(this.position, point, axis, this.step));
  }

  units(point: number[]) {
    return this.tangents(point).map((tangent) => tangent.map((part) => part / Math.hypot(...tangent)));
  }

  toCartesian(vector: number[], point: number[]) {
    return columns(this.units(point)).map((row) => dot(row, vector));
  }

  alongUnits(vector: number[], point: number[]) {
    return this.units(point).map((unit) => dot(unit, vector));
  }

  /** Element i, j is the derivative of component i by Cartesian coordinate j. */
  slopes(field: Field, point: number[]) {
    const chain = inverse(this.tangents(point)).to2DArray();
    return columns(AXES.map((axis) => slope(field, point, axis))).map((own) => chain.map((row) => dot(row, own)));
  }

  grad(scalar: Field): Field {
    return (point) => this.slopes(scalar, point)[0]!;
  }

  div(vector: Field): Field {
    return (point) => [this.slopes(vector, point).reduce((sum, row, axis) => sum + row[axis]!, 0)];
  }

  curl(vector: Field): Field {
    return (point) => {
      const slopes = this.slopes(vector, point);
      return cyclic((j, k) => slopes[k]![j]! - slopes[j]![k]!);
    };
  }

  /** Of each Cartesian component. */
  laplacian(field: Field): Field {
    return (point) => field(point).flatMap((_, part) => this.div(this.grad((near) => [field(near)[part]!]))(point));
  }

  dotdel(along: Field, field: Field): Field {
    return (point) => this.slopes(field, point).map((row) => dot(row, along(point)));
  }

  /** Element i, j, k is the part along tangent i of the change of tangent j with coordinate k. */
  christoffel(point: number[], axes: number[]) {
    const duals = columns(inverse(this.tangents(point)).to2DArray());
    const change = (j: number, k: number) => slope((near) => this.tangents(near)[j]!, point, k);
    return axes.map((i) => axes.map((j) => axes.map((k) => dot(duals[i]!, change(j, k)))));
  }
}
