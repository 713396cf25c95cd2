import { defineCommand } from '../core/command.js';
import { PLOT_PARAMS } from './plot-params.js';

export const plot = defineCommand({
  spelling: 'PLOT',
  menus: ['SPECTRA'],
  unlisted: true,
  summary: 'Draw spectra, a figure or a level scheme as PostScript, EPS, PDF or SVG',
  params: PLOT_PARAMS,
  run: async (request, context) => (await import('./plot-run.js')).runPlot(request, context),
});
