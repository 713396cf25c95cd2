const BQ_PER_UNIT = new Map(
  Object.entries({
    bq: 1,
    kbq: 1e3,
    mbq: 1e6,
    gbq: 1e9,
    dps: 1,
    dpm: 1 / 60,
    pci: 0.037,
    nci: 37,
    uci: 3.7e4,
    mci: 3.7e7,
    ci: 3.7e10,
  }),
);

/** In any letter case, except that `mBq` is a thousandth of a becquerel. The micro sign may have been lost in saving. */
export function bqPerUnit(unit: string): number | undefined {
  return unit === 'mBq' ? 1e-3 : BQ_PER_UNIT.get(unit.toLowerCase().replace(/^[µμ\ufffd]/, 'u'));
}
