import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `check` until it stops throwing, and gives its result. */
export async function eventually(check, seconds = 60) {
  const deadline = Date.now() + 1000 * seconds;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(250);
    }
  }
}

/** The first loopback address that a child process prints, as a URL. */
export function announcedUrl(child, pattern = /http:\/\/(127\.0\.0\.1:\d+)/) {
  return new Promise((resolve, reject) => {
    let output = '';
    const listen = (data) => {
      const found = pattern.exec((output += data));
      if (found) resolve(`http://${found[1]}`);
    };
    child.stdout.on('data', listen);
    child.stderr.on('data', listen);
    child.on('error', reject);
    child.on('close', () => reject(new Error(`It ended without an address:\n${output}`)));
  });
}

/** The samples at `/metrics`, by their name and labels as written there. */
export async function scrape(url) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n').filter((line) => /^[a-z]/.test(line));
  return Object.fromEntries(lines.map((line) => [line.replace(/ \S+$/, ''), Number(line.split(' ').at(-1))]));
}
