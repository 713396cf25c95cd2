// Which of the library's 1600 nuclides a laboratory is likely to meet.
import { findNuclide, standardLines } from './line-table.js';
import type { Nuclide } from './lines.js';

const names = (text: string): string[] => text.trim().split(/\s+/);

/** The gamma-ray emitters that are in any room or rock. */
const NATURAL = names(`
  K-40 Pb-214 Bi-214 Ra-226 Pb-210 Th-234 Pa-234m Ac-228 Pb-212 Bi-212 Tl-208 Ra-224 Th-228 U-235`);

/** Calibration sources, and the usual nuclides of medicine, industry, reactors and fallout. */
const COMMON = names(`
  Be-7 F-18 Na-22 Na-24 Al-26 Ar-41 K-42 Sc-44 Ti-44 Sc-46 Cr-51 Mn-54 Mn-56 Co-56 Co-57 Co-58 Fe-59 Co-60 Cu-64 Zn-65
  Ga-66 Ga-67 Ga-68 Se-75 As-76 Br-82 Kr-85 Sr-85 Y-88 Zr-89 Nb-94 Nb-95 Zr-95 Mo-99 Tc-99m Ru-103 Rh-106 Ag-108m Cd-109
  Ag-110m In-111 Sn-113 Sb-122 Sb-124 Sb-125 I-123 Te-123m I-124 I-125 I-129 I-131 I-132 Te-132 I-133 Xe-133 Xe-135 Ba-133
  Cs-134 Cs-136 Cs-137 La-138 Ce-139 Ba-140 La-140 Ce-141 Ce-144 Pr-144 Eu-152 Gd-153 Sm-153 Eu-154 Eu-155 Ho-166 Ho-166m
  Yb-169 Tm-170 Lu-176 Lu-177 Hf-181 Ta-182 W-187 Ir-192 Au-198 Tl-201 Hg-203 Bi-207 Ra-223 Th-227 Pa-233 Np-237 Np-239
  Pu-239 Am-241 Am-243`);

/** Those of the common ones that are in most sets of calibration sources, or in most samples of their kind. */
const EVERYDAY = names(`
  Be-7 Na-22 Cr-51 Mn-54 Co-57 Co-60 Zn-65 Sr-85 Y-88 Tc-99m Cd-109 Sn-113 I-131 Ba-133 Cs-134 Cs-137 Ce-139 Eu-152 Hg-203
  Am-241`);

/** Natural nuclides that are seldom seen without stronger members of their chain, with their odds as in `priorLogOdds`. */
const SELDOM_ALONE = new Map(
  Object.entries({
    'Ra-226': -2,
    'Th-234': -2,
    'U-235': -2.5,
    'Pb-210': -2.5,
    'Pb-212': -2.5,
    'Pa-234m': -3,
    'Bi-212': -4,
    'Ra-224': -8,
    'Th-228': -8,
  }),
);

/** Nuclides that are made together, and heavy elements that fluoresce in the samples that hold them. The first brings the rest. */
const FOUND_TOGETHER = [
  'Eu-152 Eu-154',
  'Eu-154 Eu-152 Eu-155',
  'Zr-95 Nb-95',
  'Ba-140 La-140',
  'Te-132 I-132',
  'Th-234 U',
  'U-235 U Th',
  'Ac-228 Th',
].map(names);

export type Occurrence = 'natural' | 'common' | 'rare';

export function occurrenceOf({ name, isUsers }: Nuclide): Occurrence {
  if (NATURAL.includes(name)) return 'natural';
  return isUsers || COMMON.includes(name) ? 'common' : 'rare';
}

/** The logarithm of the odds that a spectrum shows a nuclide, before its peaks are looked at. */
export function priorLogOdds(nuclide: Nuclide): number {
  const { name, isUsers, halfLifeDays } = nuclide;
  const occurrence = occurrenceOf(nuclide);
  if (occurrence === 'natural') return SELDOM_ALONE.get(name) ?? -1;
  if (['Cs-137', 'Co-60', 'Am-241'].includes(name)) return -1.5;
  if (isUsers || EVERYDAY.includes(name)) return -2.5;
  // It is in some calibration sources, and only the lack of a weak line tells it from I-123.
  if (name === 'Te-123m') return -4;
  if (occurrence === 'common') return -5.5;
  // What lives for minutes is met only beside a reactor or an accelerator.
  const days = halfLifeDays ?? 1;
  return days >= 0.4 ? -10 : days >= 0.02 ? -12 : -14;
}

/** The logarithm of the odds of a nuclide or an element that usually comes with one of those that are present. */
export function logOddsBeside(name: string, present: readonly string[]): number {
  return FOUND_TOGETHER.some(([first = '', ...rest]) => rest.includes(name) && present.includes(first))
    ? -1
    : -Infinity;
}

/** Those that are not rare, with the natural ones first. */
export function usualNuclides(table = standardLines()): Nuclide[] {
  const known = [...NATURAL, ...COMMON].flatMap((name) => findNuclide(name, table) ?? []);
  return [...new Set([...known, ...table.filter(({ isUsers }) => isUsers)])];
}
