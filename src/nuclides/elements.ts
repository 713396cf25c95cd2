// What summing and absorption need to know of an atom.
const SYMBOLS = `
  H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo Tc
  Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi
  Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr`
  .toLowerCase()
  .trim()
  .split(/\s+/);

/** Of `Ca` or `Co-60`. It is 0 if there is no such element. */
export const atomicNumberOf = (name: string): number => SYMBOLS.indexOf(name.toLowerCase().replace(/-.*/, '')) + 1;

/** Moseley's law with a relativistic term, fitted to the energies in xraylib. It is right to 1.5%. */
export const kAlphaKev = (z: number): number => (z - 1) ** 2 * (0.01019 + 1.107e-7 * z ** 2 + 1.07e-11 * z ** 4);

export const kEdgeKev = (z: number): number => kAlphaKev(z) * Math.min(1.173, 1.07 + 0.0017 * z);

/** The part of the vacancies in the K shell that give an X-ray, by Bambynek's fit of 1984. */
export function fluorescenceYield(z: number): number {
  const odds = (0.037 + 0.03112 * z + 5.44e-5 * z ** 2 - 1.25e-6 * z ** 3) ** 4;
  return odds / (1 + odds);
}
