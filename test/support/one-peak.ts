const channels = Array.from({ length: 64 }, (_, x) => x);
const shape = (x) => 1 + 30 * Math.exp(-((x - 30) ** 2) / 5.8);
const spectrum = (scale) => channels.map((x) => Math.round(scale * shape(x))).join('\n');
const timed = (scale, seconds) => `$MEAS_TIM:\n${seconds} ${seconds}\n$DATA:\n0 63\n${spectrum(scale)}\n`;

/** Small files with a peak at channel 30, whose area is 128.06 times the flat background of a channel. */
export const ONE_PEAK = {
  's.txt': spectrum(20),
  't.txt': spectrum(50),
  'm.txt': channels
    .map((y) => channels.map((x) => Math.round(shape(x) * shape(y) + (x + 2 * y) / 9)).join(' '))
    .join('\n'),
  'sample.Spe': timed(20, 100),
  'blank.Spe': timed(50, 1000),
};
