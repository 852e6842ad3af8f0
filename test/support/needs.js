import { spawnSync } from 'node:child_process';

export const works = (program, ...args) => spawnSync(program, args, { stdio: 'ignore' }).status === 0;

/** The `skip` option for tests that lack something. Under CI, the lack is a failure. */
export function skipUnless(present, need) {
  if (!present && process.env.CI) throw new Error(`These tests need ${need}.`);
  return present ? false : `needs ${need}`;
}
