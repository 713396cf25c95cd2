import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { UserError } from './errors.js';
import { readTextFile } from './text-file.js';

export type TomlTable = Record<string, unknown>;

/** A setting that does not fit its schema. */
export interface Misfit {
  path: readonly PropertyKey[];
  message: string;
}

/** What a person may have typed on a line that the parser refuses, and the cure. The first that fits is given. */
const SLIPS: readonly [RegExp, string][] = [
  [/^[^#]*[“”„‘’]/, 'Write plain quotes, as in "text", and not those of a word processor'],
  [/^\s*(;|\/\/)/, 'A comment starts with #'],
  [/^[^#]*= *-?\d+,\d/, 'Write a decimal point and no marks between thousands, as in 0.5 or 1000'],
  [/^[^#"']*= *(True|TRUE|False|FALSE|[Yy]es|[Nn]o|YES|NO)\b/, 'Write true or false, in small letters'],
  [/^[^#"']*\[[^\]]*;/, 'Put commas between the values of a list, not semicolons'],
  [/^[^#]*[;,]\s*$/, 'Take the comma or semicolon off the end of the line. A comma belongs there only inside a list'],
  [/^\s*\w+\s*([:;,]|\t)\s*[^\s=][^=]*$/, 'Write a setting as name = value, or put # before a title'],
  [/^\s*[^\s#=[\]{}"'][^=]*$/, 'This line is not a setting: put # before it if it is a title'],
  [/^[^#"']*= *(?!true|false)\p{L}/u, 'Text goes in double quotes'],
];

/** Reads a TOML file against a schema. Errors name the file, and the line or the setting. */
export function readToml<Schema extends z.ZodType>(path: string, schema: Schema, name = path): z.output<Schema> {
  const result = schema.safeParse(parseToml(readTextFile(path, undefined, name), name), { reportInput: true });
  if (result.success) return result.data;
  const messages = misfitsOf(result.error).map(({ message }) => message);
  throw new UserError(`${name}: ${messages.join('; ')}`);
}

export function parseToml(text: string, name: string): TomlTable {
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '') ?? '';
    const line = text.split('\n', error.line).at(-1)?.slice(0, 500) ?? '';
    const slip = SLIPS.find(([pattern]) => pattern.test(line))?.[1];
    throw new UserError(`${name}:${error.line}:${error.column}: ${cause}${slip ? `. ${slip}` : ''}`);
  }
}

/** The schema must have been run with `reportInput`. */
export function misfitsOf({ issues }: z.ZodError): Misfit[] {
  return issues.flatMap((issue) => {
    const { path } = issue;
    if (issue.code === 'unrecognized_keys')
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: `there is no setting ${nameOf([...path, key])}${/[A-Z]/.test(key) ? ' (names are in small letters)' : ''}`,
      }));
    if (issue.code === 'invalid_type' && issue.input === undefined)
      return { path, message: `${nameOf(path)} is missing` };
    return { path, message: `${nameOf(path)}: ${issue.message.replace(/^Invalid (input|option): /, '')}` };
  });
}

function nameOf(path: readonly PropertyKey[]): string {
  return path
    .map((part) => (typeof part === 'number' ? ` no. ${part + 1}` : `.${String(part)}`))
    .join('')
    .slice(1);
}

/**
 * The line on which a setting begins, or its table if it is missing. The parser keeps no places, so this finds the
 * shortest start of the file that holds it. For a setting that is nowhere, it is the last line.
 */
export function lineOfSetting(text: string, path: readonly PropertyKey[]): number {
  const lines = text.trimEnd().split('\n');
  const wanted = depthReached(parse(text), path);
  let lastWhole = 0;
  for (let count = 1; count <= lines.length && wanted > 0; count++) {
    try {
      if (depthReached(parse(lines.slice(0, count).join('\n')), path) === wanted) return lastWhole + 1;
      lastWhole = count;
    } catch {
      // This start of the file ends inside a list or a string.
    }
  }
  return lines.length;
}

function depthReached(table: TomlTable, path: readonly PropertyKey[]): number {
  let value: unknown = table;
  const missing = path.findIndex((key) => {
    value = typeof value === 'object' && value !== null ? (value as Record<PropertyKey, unknown>)[key] : undefined;
    return value === undefined;
  });
  return missing < 0 ? path.length : missing;
}
