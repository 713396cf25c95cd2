/** What to look at for each kind of trouble, likeliest first. */
export const CAUSES = {
  underfull: [
    'ice in the pipe or detector',
    'empty dewar',
    'valve that does not open',
    'relay ribbon cable',
    'threshold set too high',
    "exhaust pipe on another detector's sensor",
    'sensor circuit or ADC card',
  ],
  overfull: ['valve that does not shut', 'sensor circuit or ADC card', 'ADC ribbon cable', 'sensor ribbon cable'],
  aborted: ['the detector is not full: deal with the cause, then FILL it'],
  missed: ['power cut', 'lost link', 'manual key left turned'],
  warm: ['missed or short fills', 'lost vacuum'],
  range: ['sensor unplugged (about 7000 mV)', 'ADC card, if several channels are wrong'],
  noGas: ['valve that does not open', 'ice', 'exhaust pipe off its sensor'],
  duration: ['long: ice, low dewar pressure or failing vacuum', 'short: cold gas taken for liquid (see THRESHOLD)'],
  drift: ['ice growing in the line', 'failing vacuum'],
  pt100: ['PT100 lead open or shorted', 'wrong scale in site.toml'],
  notPresent: ['card or module is out, or has no power', 'network or serial cable', 'wrong address in site.toml'],
  failed: ['faulty card or module', 'wrong unit or first address in site.toml'],
} as const;
