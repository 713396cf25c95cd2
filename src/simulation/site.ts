import { compileSource } from '../autofill/config/compile.js';
import type { Pt100Config, Setup } from '../autofill/config/settings.js';
import { cardsOf } from '../autofill/config/wiring.js';
import { at } from '../common/collections.js';
import { packageFile } from '../common/package.js';
import { readSite } from '../engine/site/site.js';
import { RandomChoices } from './random-choices.js';

/** Daylight saving changes at 01:00, at 02:00, by half an hour, and at midnight. */
const ZONES = ['Europe/London', 'America/New_York', 'Australia/Lord_Howe', 'America/Santiago'];
const ADC_CHANNELS = 32;
const PT100_COUNT = 12;

/** A work directory's source and settings. Nothing else in it is read. */
export function setupOf(directory: string): Setup {
  const { source, settings } = readSite(directory);
  return { array: compileSource(source, { settings }), settings };
}

/** The site that comes with egam, with the options that it leaves off turned on by the seed. */
export function variedSetup(seed: number): Setup {
  const random = new RandomChoices(~seed);
  const { array, settings } = setupOf(packageFile('config'));
  const free = cardsOf({ array, settings })
    .filter(({ kind }) => kind === 'adc')
    .flatMap(({ address, wires }) =>
      Array.from({ length: ADC_CHANNELS }, (_, channel) => ({ card: address, channel })).filter(
        ({ channel }) => !wires.some((wire) => wire.channel === channel),
      ),
    );
  const spacing = Math.floor(array.detectors.length / PT100_COUNT);
  const pt100s = free.slice(0, PT100_COUNT).map((wired, index): Pt100Config => {
    const { position } = at(array.detectors, index * spacing);
    return { ...wired, position, kelvinPerMv: 0.1, kelvinAtZeroMv: 0 };
  });
  const options = {
    timezone: random.pick(ZONES),
    leastOpenS: random.pick([0, 0, 20, 120]),
    maxFillsPerManifold: random.pick([0, 0, 2, 3]),
  };
  return { array, settings: { ...settings, ...options, pt100s } };
}
