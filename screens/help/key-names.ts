import type { KeyUse } from '../../src/help/results.js';

const NAMES: Partial<Record<string, string>> = { escape: 'Esc', pageup: 'PgUp', pagedown: 'PgDn', ' ': 'Space' };

/** `C-f` as a keyboard's user would say it. */
function keyName(key: string): string {
  const [, modifier, rest = key] = /^([CS])-(.+)/.exec(key) ?? [];
  const name = NAMES[rest] ?? (rest.length > 1 || modifier ? rest.charAt(0).toUpperCase() + rest.slice(1) : rest);
  return modifier ? `${modifier === 'C' ? 'Ctrl' : 'Shift'}-${name}` : name;
}

export const keyNames = ({ keys }: KeyUse): string => keys.map(keyName).join(' ');
