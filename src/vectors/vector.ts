const DEGREES_PER_RADIAN = 180 / Math.PI;
const RADIANS_PER_DEGREE = Math.PI / 180;

/**
 * Sunsort's vector. Lengths and angles are worked out when first read and then kept, and so are the components of a
 * vector that was set from angles. Whatever changes a vector returns it, and an argument may be the vector itself.
 *
 * Theta is measured from z, and phi from x towards y. Theta-x is atan2(x, z) and theta-y is asin(y / r).
 */
export class Vector {
  // NaN stands for a value that has not been worked out yet. The direction is (x, y, z), or else one pair of angles.
  #x = 0;
  #y = 0;
  #z = 0;
  #r = NaN;
  #r2 = NaN;
  #t = NaN;
  #p = NaN;
  #tx = NaN;
  #ty = NaN;
  /** What the components are still to be worked out from. A `direction` has components of the wrong length. */
  #pending: 'nothing' | 'spherical' | 'rectangular' | 'direction' = 'nothing';

  constructor(x = 0, y = 0, z = 0) {
    this.setXyz(x, y, z);
  }

  get x(): number {
    return this.#settle().#x;
  }

  get y(): number {
    return this.#settle().#y;
  }

  get z(): number {
    return this.#settle().#z;
  }

  get r(): number {
    if (Number.isNaN(this.#r)) this.#r = Math.sqrt(this.r2);
    return this.#r;
  }

  get r2(): number {
    if (Number.isNaN(this.#r2) && this.#pending === 'nothing') this.#r2 = this.#componentsSquared();
    return this.#r2;
  }

  /** From 0 to pi. */
  get t(): number {
    if (Number.isNaN(this.#t)) this.#t = Math.atan2(Math.hypot(this.x, this.y), this.z + 0);
    return this.#t;
  }

  get td(): number {
    return this.t * DEGREES_PER_RADIAN;
  }

  /** From -pi to pi. */
  get p(): number {
    // Adding 0 turns -0 into 0, which atan2 would take for the other side.
    if (Number.isNaN(this.#p)) this.#p = Math.atan2(this.y + 0, this.x + 0);
    return this.#p;
  }

  get pd(): number {
    return this.p * DEGREES_PER_RADIAN;
  }

  /** From -pi to pi. */
  get tx(): number {
    if (Number.isNaN(this.#tx)) this.#tx = Math.atan2(this.x + 0, this.z + 0);
    return this.#tx;
  }

  get txd(): number {
    return this.tx * DEGREES_PER_RADIAN;
  }

  /** From -pi/2 to pi/2. */
  get ty(): number {
    if (Number.isNaN(this.#ty)) this.#ty = Math.atan2(this.y, Math.hypot(this.x, this.z));
    return this.#ty;
  }

  get tyd(): number {
    return this.ty * DEGREES_PER_RADIAN;
  }

  // Sunsort's safe forms are functions where its plain ones are macros. A getter works out its vector once, so here
  // the two are the same.
  get xSafe(): number {
    return this.x;
  }

  get ySafe(): number {
    return this.y;
  }

  get zSafe(): number {
    return this.z;
  }

  get rSafe(): number {
    return this.r;
  }

  get r2Safe(): number {
    return this.r2;
  }

  get tSafe(): number {
    return this.t;
  }

  get tdSafe(): number {
    return this.td;
  }

  get pSafe(): number {
    return this.p;
  }

  get pdSafe(): number {
    return this.pd;
  }

  get txSafe(): number {
    return this.tx;
  }

  get txdSafe(): number {
    return this.txd;
  }

  get tySafe(): number {
    return this.ty;
  }

  get tydSafe(): number {
    return this.tyd;
  }

  setXyz(x: number, y: number, z: number): this {
    this.#x = x;
    this.#y = y;
    this.#z = z;
    this.#r = this.#r2 = this.#t = this.#p = this.#tx = this.#ty = NaN;
    this.#pending = 'nothing';
    return this;
  }

  setRtp(r: number, theta: number, phi: number): this {
    this.#begin('spherical', r);
    this.#t = theta;
    this.#p = phi;
    return this.#keepIf(r > 0 && theta >= 0 && theta <= Math.PI && Math.abs(phi) <= Math.PI);
  }

  setRtpd(r: number, theta: number, phi: number): this {
    return this.setRtp(r, theta * RADIANS_PER_DEGREE, phi * RADIANS_PER_DEGREE);
  }

  setRtt(r: number, thetaX: number, thetaY: number): this {
    this.#begin('rectangular', r);
    this.#tx = thetaX;
    this.#ty = thetaY;
    return this.#keepIf(r > 0 && Math.abs(thetaX) <= Math.PI && Math.abs(thetaY) <= Math.PI / 2);
  }

  setRttd(r: number, thetaX: number, thetaY: number): this {
    return this.setRtt(r, thetaX * RADIANS_PER_DEGREE, thetaY * RADIANS_PER_DEGREE);
  }

  /** A negative factor turns it round. */
  scale(factor: number): this {
    if (!(factor > 0)) return this.setXyz(this.x * factor, this.y * factor, this.z * factor);
    this.#x *= factor;
    this.#y *= factor;
    this.#z *= factor;
    this.#r *= factor;
    this.#r2 *= factor * factor;
    return this;
  }

  normalise(): this {
    return this.scaleTo(1);
  }

  /** The zero vector has no direction, and stays as it is. */
  scaleTo(length: number): this {
    if (!(length > 0)) return this.scaleTo(1).scale(length);
    return this.#resize(length, length * length);
  }

  /** Takes the square of the length. The root is not taken until it is needed. */
  scaleTo2(lengthSquared: number): this {
    return lengthSquared > 0 ? this.#resize(NaN, lengthSquared) : this.scale(Math.sqrt(lengthSquared));
  }

  copy(source: Vector): this {
    this.#x = source.#x;
    this.#y = source.#y;
    this.#z = source.#z;
    this.#r = source.#r;
    this.#r2 = source.#r2;
    this.#t = source.#t;
    this.#p = source.#p;
    this.#tx = source.#tx;
    this.#ty = source.#ty;
    this.#pending = source.#pending;
    return this;
  }

  /** Becomes b + c. */
  add(b: Vector, c: Vector): this {
    return this.setXyz(b.x + c.x, b.y + c.y, b.z + c.z);
  }

  /** Becomes b - c. */
  sub(b: Vector, c: Vector): this {
    return this.setXyz(b.x - c.x, b.y - c.y, b.z - c.z);
  }

  dot(other: Vector): number {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  /** Becomes b x c. */
  cross(b: Vector, c: Vector): this {
    return this.setXyz(b.y * c.z - b.z * c.y, b.z * c.x - b.x * c.z, b.x * c.y - b.y * c.x);
  }

  #begin(pending: 'spherical' | 'rectangular', r: number): void {
    this.setXyz(0, 0, 0).#pending = pending;
    this.#r = r;
    this.#r2 = r * r;
  }

  /** Angles outside their usual ranges are not kept, so that a direction reads the same however it was set. */
  #keepIf(usual: boolean): this {
    return usual ? this : this.setXyz(this.x, this.y, this.z);
  }

  #resize(r: number, r2: number): this {
    if (this.r2 === 0) return this;
    if (this.#pending === 'nothing') this.#pending = 'direction';
    this.#r = r;
    this.#r2 = r2;
    return this;
  }

  #componentsSquared(): number {
    return this.#x * this.#x + this.#y * this.#y + this.#z * this.#z;
  }

  #settle(): this {
    if (this.#pending === 'nothing') return this;
    if (this.#pending === 'spherical') {
      const across = this.r * Math.sin(this.#t);
      this.#x = across * Math.cos(this.#p);
      this.#y = across * Math.sin(this.#p);
      this.#z = this.r * Math.cos(this.#t);
    } else if (this.#pending === 'rectangular') {
      const level = this.r * Math.cos(this.#ty);
      this.#x = level * Math.sin(this.#tx);
      this.#y = this.r * Math.sin(this.#ty);
      this.#z = level * Math.cos(this.#tx);
    } else {
      const factor = Math.sqrt(this.#r2 / this.#componentsSquared());
      this.#x *= factor;
      this.#y *= factor;
      this.#z *= factor;
    }
    this.#pending = 'nothing';
    return this;
  }
}
