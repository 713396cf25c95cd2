import { expect, test } from 'vitest';
import { parseToml } from '../../src/common/toml.js';

test.each([
  ['delay = 0,5', 'Write a decimal point'],
  ['ge = { of = "a", gain = 0,25 }', 'Write a decimal point'],
  ['source: "a.src"', 'Write a setting as name = value'],
  ['Settings of the bench', 'put # before it if it is a title'],
  ['driver = “modbus”', 'Write plain quotes'],
  ['driver = modbus', 'Text goes in double quotes'],
  ['enabled = True', 'Write true or false, in small letters'],
  ['range = [1; 2]', 'Put commas between the values'],
  ['port = 5020;', 'Take the comma or semicolon off'],
  ['; the bench', 'A comment starts with #'],
])('%j is refused with its line and the cure', (line, cure) => {
  expect(() => parseToml(`version = 1\n${line}\n`, 'site.toml')).toThrow(new RegExp(`^site.toml:2:.*${cure}`));
});
