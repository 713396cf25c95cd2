import { UserError } from '../../common/errors.js';
import { halfLifeOf } from '../../nuclides/scheme/values.js';
import { option } from '../../syntax/params.js';

/** `within=`: how far apart two hits could be and still enter the matrix, in seconds. */
export const coincidenceWindow = option({
  label: 'time',
  parse(typed: string) {
    const seconds = /^[\d.]/.test(typed) ? (halfLifeOf(typed)?.seconds ?? 0) : 0;
    if (!(seconds > 0)) throw new UserError(`"${typed}" is not a time such as 200ns or 2us`);
    return seconds;
  },
});
