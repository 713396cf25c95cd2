const BUCKET_CHANNELS = 64;

/** Things along a spectrum, of which those near a place are found without looking at all of them. */
export class Nearby<T> {
  private readonly buckets = new Map<number, T[]>();

  add(position: number, thing: T): void {
    const bucket = Math.floor(position / BUCKET_CHANNELS);
    const things = this.buckets.get(bucket);
    if (things) things.push(thing);
    else this.buckets.set(bucket, [thing]);
  }

  /** `holds` may also be asked about things that are a little beyond the reach. */
  some(position: number, reach: number, holds: (thing: T) => boolean): boolean {
    for (
      let bucket = Math.floor((position - reach) / BUCKET_CHANNELS);
      bucket * BUCKET_CHANNELS <= position + reach;
      bucket++
    ) {
      if (this.buckets.get(bucket)?.some(holds)) return true;
    }
    return false;
  }
}
