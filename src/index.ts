// The public library. Whatever is exported here is promised to every later release.
export { UserError } from './common/errors.js';
