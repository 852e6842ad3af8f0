export { Failure, InputError } from './system/errors.js';
export type { Meter, Watch } from './system/work.js';
