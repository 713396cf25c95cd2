import { parseArgs } from 'node:util';

/** Reads `--name N` for each of the defaults, or just `--name` if it is false, and any number of `--fault NAME`. */
export function readOptions(defaults, knownFaults) {
  const typeOf = (value) => ({ type: value === false ? 'boolean' : 'string' });
  const numbers = Object.fromEntries(Object.entries(defaults).map(([name, value]) => [name, typeOf(value)]));
  const { fault: faults = [], ...given } = parseArgs({
    options: { ...numbers, fault: { type: 'string', multiple: true } },
  }).values;
  const options = { ...defaults, faults };
  for (const [name, text] of Object.entries(given)) {
    options[name] = Number(text);
    if (!(options[name] > 0 && options[name] < Infinity)) throw new Error(`--${name} needs a number above 0`);
  }
  const unknown = faults.find((fault) => !knownFaults.includes(fault));
  if (unknown) throw new Error(`"${unknown}" is none of the faults ${knownFaults.join(', ')}`);
  return options;
}
