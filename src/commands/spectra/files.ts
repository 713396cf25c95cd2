import { parse } from 'node:path';
import { printable } from '../../common/words.js';
import type { SpectrumFile } from '../../spectra/read.js';
import { type Spectrum, totalOf } from '../../spectra/spectrum.js';
import { defineCommand } from '../command.js';
import { fileName, type NamedFile } from '../file-values.js';
import { required, rest } from '../params.js';
import { Box } from './box.js';
import { showBoxes } from './current.js';
import type { SpectrumSummary } from './results.js';

export const open = defineCommand({
  spelling: 'OPen',
  menus: ['SPECTRA'],
  summary: 'Show spectrum files, each in a box of its own',
  needs: 'screen',
  params: { files: rest(fileName('file')) },
  async run({ files }, context) {
    const { boxes } = context.workspace;
    boxes.checkRoomFor(files.length);
    const opened: Box[] = [];
    for (const file of files) {
      const { spectra } = await read(file);
      opened.push(...spectra.map((spectrum) => new Box(printable(parse(file.name).name), spectrum)));
    }
    boxes.add(opened);
    return showBoxes(context);
  },
});

export const info = defineCommand({
  spelling: 'INFo',
  menus: ['SPECTRA'],
  summary: 'Describe a spectrum file: format, size, counts, times and calibration',
  params: { file: required(fileName('file')) },
  async run({ file }) {
    const { format, spectra } = await read(file);
    return { view: 'info', result: { file: file.name, format, spectra: spectra.map(summarise) } };
  },
});

async function read({ path, name }: NamedFile): Promise<SpectrumFile> {
  const { readSpectrumFile } = await import('../../spectra/read.js');
  return readSpectrumFile(path, name);
}

function summarise(spectrum: Spectrum): SpectrumSummary {
  return {
    title: spectrum.title,
    dims: [spectrum.counts.length],
    first_channel: spectrum.firstChannel,
    total: totalOf(spectrum.counts),
    live_time: spectrum.liveTimeS,
    real_time: spectrum.realTimeS,
    measured: spectrum.measured,
    calibration: spectrum.calibration,
  };
}
