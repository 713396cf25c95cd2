import { parse, TomlError } from 'smol-toml';
import type { z } from 'zod';
import { UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';

/** Reads a TOML file against a schema. Errors name the file, and the line or the setting. */
export function readToml<Schema extends z.ZodType>(path: string, schema: Schema): z.output<Schema> {
  const result = schema.safeParse(parseToml(path), { reportInput: true });
  if (result.success) return result.data;
  throw new UserError(`${path}: ${result.error.issues.map(describeIssue).join('; ')}`);
}

function parseToml(path: string): unknown {
  try {
    return parse(readTextFile(path));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '') ?? '';
    throw new UserError(`${path}:${error.line}:${error.column}: ${cause}`);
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
