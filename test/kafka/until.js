import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `check` gives something true, and gives that. The limit only keeps a broken test from hanging. */
export async function until(what, check, limitMs = 180_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(250)) {
    const found = await check();
    if (found) return found;
  }
  throw new Error(`Gave up waiting until ${what}.`);
}
