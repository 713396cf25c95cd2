// The peaks that the detector and its surroundings make out of other peaks, whatever nuclide those belong to.
import { ELECTRON_MASS_KEV } from '../../nuclides/lines.js';
import { type Cause, type CauseKind, type Claim, type Claims, sharesOf } from './claims.js';
import { shownAt, trueKevOf } from './drift.js';
import type { Estimate } from './estimate.js';
import type { Member } from './families.js';
import type { Scene, ScenePeak } from './scene.js';

/** These differ between detectors by a factor of about e to this power. */
const SIGMA = 0.8;
/** A pulser's peak is narrower than this part of the resolution. */
const PULSER_WIDTH = 0.6;
/** In germanium, only a peak this much wider than the resolution can be a feature of the continuum. */
const BROAD = 1.4;
/** Parts of a peak's area that a search may find in its backscatter and its Compton edge. */
const SCATTERED = { coarse: 0.04, fine: 0.01 };
const TAIL = { part: 0.002, widths: 3.5 };
const STRONGEST = 12;
/** The part of the greatest peak that may pile up with itself. */
const MAX_PILE_UP = 0.02;
/** K-alpha and K-beta of the crystal, each with the part of a peak that can escape so just above the K edge. */
const CRYSTAL_X_RAYS = {
  fine: {
    edgeKev: 11.1,
    lines: [
      [9.88, 0.3],
      [10.98, 0.045],
    ],
  },
  coarse: { edgeKev: 33.2, lines: [[29.2, 0.6]] },
} as const;
/** What cosmic-ray neutrons excite in germanium and in the usual shields. */
const NEUTRON_LINES = [
  ...[53.4, 66.7, 139.7, 159.7, 174.9, 198.4, 595.9, 691.4].map((kev) => ['Ge', kev] as const),
  ...([
    ['Cd', 558.5],
    ['Cd', 651.3],
    ['Cu', 669.6],
    ['Cu', 962.1],
    ['Pb', 569.7],
    ['Pb', 803.1],
    ['Fe', 846.8],
  ] as const),
];
/** Each is a small part of the 511 keV peak that cosmic rays give too, and is slow at sea level. */
const NEUTRONS = { part: 0.04, perSecond: 0.001 };

const HYDROGEN_CAPTURE_KEV = 2223.2;
/** The motion of electrons spreads annihilation photons this far to either side. */
const DOPPLER_KEV = 1.4;

const causeOf = (kind: CauseKind, ...fromKev: number[]): Cause => ({ kind, source: null, fromKev });

const isPulser = (scene: Scene, { kev, fwhmKev, area, areaError }: ScenePeak): boolean =>
  fwhmKev < PULSER_WIDTH * scene.fwhmAt(kev) && area > 30 * areaError && kev > 300;

const parentsIn = (scene: Scene): ScenePeak[] =>
  scene.peaks.filter((peak) => !peak.doubtful && peak.kev > 0 && !isPulser(scene, peak));

const strongestIn = (scene: Scene): ScenePeak[] =>
  parentsIn(scene)
    .sort((a, b) => b.area - a.area)
    .slice(0, STRONGEST);

/** A single escape peak is broadened, as the annihilation peak is, and the search may split it. */
function claimsAt(scene: Scene, drift: Estimate, kev: number, area: number, cause: Cause, parent?: ScenePeak): Claim[] {
  return sharesOf(scene, drift, kev, area, cause.kind === 'single escape' ? 0.7 : 0.45).map(([peak, share]) => ({
    ...{ peak, area: Math.min(share * area, peak.area), sigma: SIGMA, kev: shownAt(drift, kev), cause },
    ...(parent && { parent }),
  }));
}

export function escapeClaims(
  scene: Scene,
  drift: Estimate,
  kev: number,
  fullArea: number,
  parent?: ScenePeak,
): Claim[] {
  const aboveMev = (kev - 2 * ELECTRON_MASS_KEV) / 1000;
  if (aboveMev <= 0) return [];
  const area = 0.06 * Math.min(aboveMev ** 1.8, 10) * fullArea;
  return (['single escape', 'double escape'] as const).flatMap((kind, index) =>
    claimsAt(scene, drift, kev - (index + 1) * ELECTRON_MASS_KEV, area, causeOf(kind, kev), parent),
  );
}

/** Photons come back from a range of angles, so the hump lies above its least energy. An edge is found below its own. */
function scattered(scene: Scene, drift: Estimate, parent: ScenePeak): Claim[] {
  const kev = trueKevOf(drift, parent);
  const back = kev / (1 + (2 * kev) / ELECTRON_MASS_KEV);
  const between = (kind: CauseKind, low: number, high: number): Claim[] =>
    scene
      .peaksNear(shownAt(drift, (low + high) / 2), (high - low) / 2)
      .filter((peak) => peak !== parent && (scene.isCoarse || peak.fwhmKev > BROAD * scene.fwhmAt(peak.kev)))
      .map((peak) => ({
        ...{ peak, sigma: SIGMA, kev: peak.kev, cause: causeOf(kind, kev) },
        area: Math.min(peak.area, SCATTERED[scene.resolution] * parent.area),
      }));
  const [edge, edgeFwhm, backFwhm] = [kev - back, scene.fwhmAt(kev - back), scene.fwhmAt(back)];
  return [
    ...between('backscatter', back - backFwhm / 2, 1.12 * back + backFwhm / 2),
    ...(kev > 250 ? between('Compton edge', 0.97 * edge - 1.3 * edgeFwhm, edge + edgeFwhm / 3) : []),
  ];
}

/** No peak shape is right to a part in a thousand, so the search adds small peaks beside a very great one. */
function tails(scene: Scene, parent: ScenePeak): Claim[] {
  return scene
    .peaksNear(parent.kev, TAIL.widths * parent.fwhmKev)
    .filter(({ area }) => area < 10 * TAIL.part * parent.area)
    .map((peak) => ({
      peak,
      area: Math.min(peak.area, TAIL.part * parent.area),
      sigma: SIGMA,
      kev: peak.kev,
      cause: causeOf('tail', parent.kev),
    }));
}

/** Annihilation can have any size, so it takes the whole peak, and yields to any line that is known to be there. */
function annihilationAndNeutrons(scene: Scene, drift: Estimate): Claim[] {
  const peaksAt = (kev: number, widths: number): ScenePeak[] =>
    sharesOf(scene, drift, kev, Infinity, widths).map(([peak]) => peak);
  const whole = (peak: ScenePeak, cause: Cause): Claim => ({
    peak,
    area: peak.area,
    sigma: Infinity,
    kev: peak.kev,
    cause,
  });
  const peaks = peaksAt(
    ELECTRON_MASS_KEV,
    scene.isCoarse ? 0.35 : Math.min(1, DOPPLER_KEV / scene.fwhmAt(ELECTRON_MASS_KEV)),
  );
  const area = Math.min(
    NEUTRONS.part * Math.max(0, ...peaks.map((peak) => peak.area)),
    NEUTRONS.perSecond * (scene.spectrum.liveTimeS ?? 0),
  );
  return [
    ...peaks.map((peak) => whole(peak, causeOf('annihilation', ELECTRON_MASS_KEV))),
    ...(scene.isCoarse ? [] : peaksAt(HYDROGEN_CAPTURE_KEV, 0.4)).map((peak) =>
      whole(peak, { kind: 'neutrons', source: 'H', fromKev: [HYDROGEN_CAPTURE_KEV] }),
    ),
    ...(scene.isCoarse ? [] : NEUTRON_LINES).flatMap(([source, kev]) =>
      claimsAt(scene, drift, kev, area, { kind: 'neutrons', source, fromKev: [kev] }),
    ),
  ];
}

/** Those whose size is known roughly from their parent's. */
export function artefactClaims({ scene }: Claims, drift: Estimate): Claim[] {
  const pulsers = scene.peaks.filter((peak) => isPulser(scene, peak));
  return [
    ...pulsers.map((peak) => ({ peak, area: peak.area, sigma: 0, kev: peak.kev, cause: causeOf('pulser') })),
    ...annihilationAndNeutrons(scene, drift),
    ...parentsIn(scene).flatMap((parent) => escapeClaims(scene, drift, trueKevOf(drift, parent), parent.area, parent)),
    ...[...pulsers, ...parentsIn(scene)].flatMap((parent) => tails(scene, parent)),
    ...strongestIn(scene).flatMap((parent) => scattered(scene, drift, parent)),
  ];
}

/** Photons of two decays that arrive together. */
export function pileUpFamily(scene: Scene, drift: Estimate): Member[] {
  const strongest = strongestIn(scene);
  const scale = MAX_PILE_UP / (strongest[0]?.area ?? 1);
  return strongest.flatMap((one, index) =>
    strongest.slice(index).map((other) => {
      const [a, b] = [trueKevOf(drift, one), trueKevOf(drift, other)];
      return {
        kev: a + b,
        most: (one === other ? 1 : 2) * scale * one.area * other.area,
        cause: causeOf('pile-up', a, b),
      };
    }),
  );
}

/** A soft photon stops near the surface, from where the crystal's own X-ray can leave. */
export function xRayEscapeFamily(scene: Scene, drift: Estimate): Member[] {
  const { edgeKev, lines } = CRYSTAL_X_RAYS[scene.resolution];
  return parentsIn(scene).flatMap((parent) => {
    const kev = trueKevOf(drift, parent);
    if (kev < edgeKev + 5 || kev > 200) return [];
    const fall = Math.min(1, ((1.5 * edgeKev) / kev) ** 2.4);
    return lines.map(([lost, part]) => ({
      kev: kev - lost,
      most: part * fall * parent.area,
      cause: causeOf('X-ray escape', kev),
    }));
  });
}
