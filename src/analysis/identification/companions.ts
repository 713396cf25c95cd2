// The peaks that come with a nuclide but are not its gamma rays: its X-rays, and sums of photons from one decay.
import { groupBy, sumOf } from '../../common/collections.js';
import { type GammaLine, isAnnihilation, type Nuclide } from '../../nuclides/lines.js';
import { escapeClaims } from './artefacts.js';
import type { Claim } from './claims.js';
import { type Coincidence, coincidencesOf } from './coincidences.js';
import type { Estimate } from './estimate.js';
import type { Member } from './families.js';
import { massOf } from './kin.js';
import { expectedOf } from './line-claims.js';
import { MIN_KEV, type Scene } from './scene.js';
import { usualEfficiency } from './sensitivity.js';
import type { Finding } from './weigh.js';

/** X-rays may be this much stronger than they would be through no window at all, as the curve is rough there. */
const X_RAY_ALLOWANCE = 2;
/** No detector stops more than this part of a source's X-rays. */
const MAX_X_RAY_EFFICIENCY = 0.5;
/** Without a capture, an X-ray comes only from the conversion of another transition in the cascade. */
const BY_CONVERSION = 0.1;
const SAME_X_RAY_KEV = 1;
const ABSORBED_KEV = 65;
const BETA_OVER_ALPHA = 1.1;
const L_X_RAYS = { mass: 200, fromKev: 9 };

const known = new WeakMap<Nuclide, Coincidence[]>();

/** K-alpha and K-beta, each as one line. */
function mergedXRays(lines: readonly GammaLine[]): [kev: number, intensity: number][] {
  const merged: [number, number][] = [];
  for (const {
    energyKev: [kev],
    intensity: [intensity],
  } of lines) {
    const [lastKev = 0, last = 0] = merged.at(-1) ?? [];
    if (kev - lastKev > SAME_X_RAY_KEV) merged.push([kev, intensity]);
    else merged[merged.length - 1] = [(lastKev * last + kev * intensity) / (last + intensity), last + intensity];
  }
  return merged;
}

/** Where a window or a sample absorbs strongly, K-alpha and K-beta lose their proportion, and are two families. */
export function xRayFamilies({ curve, response }: Finding, { name, lines }: Nuclide): Member[][] {
  const members = lines
    .filter(({ isXRay }) => isXRay)
    .map(({ energyKev: [kev], intensity: [intensity] }): Member => {
      const { log, absorption, terms } = curve.at(kev);
      const bare = log + absorption + response.valueAt(terms.with(3, 0));
      return {
        kev,
        most: X_RAY_ALLOWANCE * intensity * Math.exp(bare),
        cause: { kind: 'X-ray', source: name, fromKev: [kev] },
      };
    });
  const alphaKev = members.toSorted((a, b) => b.most - a.most)[0]?.kev ?? 0;
  return [...groupBy(members, ({ kev }) => alphaKev < ABSORBED_KEV && kev > BETA_OVER_ALPHA * alphaKev).values()];
}

/** The escape peaks of lines that lie beyond the end of the spectrum, and the L X-rays of a heavy nuclide. */
export function claimsWithoutParents(scene: Scene, drift: Estimate, finding: Finding): Claim[] {
  const beyond = finding.emitter.groups().filter(({ kev, intensity }) => kev > scene.topKev && intensity > 0.01);
  const isHeavy = finding.emitter.nuclide !== null && massOf(finding.emitter.nuclide) >= L_X_RAYS.mass;
  return [
    ...beyond.flatMap(({ kev, intensity }) => escapeClaims(scene, drift, kev, expectedOf(finding, kev, intensity)[0])),
    ...scene.peaks
      .filter(({ kev }) => isHeavy && kev > L_X_RAYS.fromKev && kev <= MIN_KEV)
      .map((peak): Claim => ({
        peak,
        area: peak.area,
        sigma: Infinity,
        kev: peak.kev,
        cause: { kind: 'X-ray', source: null, fromKev: [] },
      })),
  ];
}

/** One family for each number of gamma rays, alone, with an X-ray, and with annihilation, since each has its own factor. */
export function sumFamilies(scene: Scene, finding: Finding, nuclide: Nuclide): Member[][] {
  const coincidences = known.get(nuclide) ?? coincidencesOf(nuclide.name);
  known.set(nuclide, coincidences);
  const yields = new Map<number, number>();
  const yieldAt = (kev: number): number =>
    yields.get(kev) ?? yields.set(kev, expectedOf(finding, kev, 1)[0]).get(kev) ?? 0;
  // The usual curve, read as absolute, is about what a source inside a large crystal would have.
  const decays = yieldAt(1000) / usualEfficiency(1000);
  const sumWith = ({ kevs, perDecay }: Coincidence, extraKevs: number[], chance: number): Member => ({
    kev: sumOf(kevs) + sumOf(extraKevs),
    most: kevs.reduce((area, kev) => (area * yieldAt(kev)) / decays, decays * perDecay * chance),
    cause: { kind: 'sum', source: nuclide.name, fromKev: [...kevs, ...extraKevs] },
  });
  const xRays = mergedXRays(nuclide.lines.filter(({ isXRay, intensity }) => isXRay && intensity[0] > 0.002)).map(
    ([kev, intensity]) => {
      // An X-ray that does not reach the crystal by itself cannot be summed.
      const seen = sumOf(scene.peaksNear(kev, scene.fwhmAt(kev)).map(({ area }) => area)) + scene.leastArea(kev);
      return [kev, Math.min(MAX_X_RAY_EFFICIENCY * intensity, (X_RAY_ALLOWANCE * seen) / decays)] as const;
    },
  );
  const pair = nuclide.lines.find(isAnnihilation);
  const byCount = [...groupBy(coincidences, ({ kevs }) => kevs.length)];
  const families = byCount.flatMap(([count, some]) => [
    count > 1 ? some.map((each) => sumWith(each, [], 1)) : [],
    some
      .filter(({ followsCapture }) => count < 3 && (followsCapture || coincidences.some(({ kevs }) => kevs.length > 1)))
      .flatMap((each) =>
        xRays.map(([kev, chance]) => sumWith(each, [kev], chance * (each.followsCapture ? 1 : BY_CONVERSION))),
      ),
    pair
      ? some
          .filter(({ followsCapture }) => followsCapture)
          .map((each) => sumWith(each, [pair.energyKev[0]], (pair.intensity[0] * yieldAt(511)) / decays))
      : [],
  ]);
  return families.filter((family) => family.length > 0);
}
