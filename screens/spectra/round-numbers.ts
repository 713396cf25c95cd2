export * from '../../src/commands/spectra/model/round-numbers.js';
