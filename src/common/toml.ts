import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { UserError } from './errors.js';
import { readTextFile } from './text-file.js';

/** Reads a TOML file against a schema. Errors name the file, and the line or the setting. */
export function readToml<Schema extends z.ZodType>(path: string, schema: Schema, name = path): z.output<Schema> {
  const result = schema.safeParse(parseToml(path, name), { reportInput: true });
  if (result.success) return result.data;
  throw new UserError(`${name}: ${result.error.issues.map(describeIssue).join('; ')}`);
}

function parseToml(path: string, name: string): unknown {
  try {
    return parse(readTextFile(path, undefined, name));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '') ?? '';
    throw new UserError(`${name}:${error.line}:${error.column}: ${cause}`);
  }
}

function describeIssue(issue: z.core.$ZodIssue): string {
  const setting = (...tail: string[]): string =>
    [...issue.path, ...tail]
      .map((part) => (typeof part === 'number' ? ` no. ${part + 1}` : `.${String(part)}`))
      .join('')
      .slice(1);
  if (issue.code === 'unrecognized_keys')
    return issue.keys.map((key) => `there is no setting ${setting(key)}`).join('; ');
  if (issue.code === 'invalid_type' && issue.input === undefined) return `${setting()} is missing`;
  return `${setting()}: ${issue.message.replace(/^Invalid (input|option): /, '')}`;
}
