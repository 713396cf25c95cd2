import type { Boxes } from '../../src/commands/spectra/boxes.js';
import type { View } from '../text/line.js';

export const spectraViews = {};
export const drawBoxes: View<Boxes> = () => [[' Type OPEN and the name of a spectrum file.']];
