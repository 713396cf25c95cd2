export interface Point {
  x: number;
  y: number;
}

export interface Interval {
  low: number;
  high: number;
}
