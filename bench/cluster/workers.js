import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { startGroundstop } from '../../test/support/cli.js';
import { announcedUrl, scrape } from '../../test/support/http.js';

export async function until(check) {
  for (; ; await sleep(100)) {
    const found = await check();
    if (found) return found;
  }
}

/** The processes of a benchmark. Each worker has one thread. */
export class Workers {
  #processes = new Map();

  constructor(flags, shards) {
    this.flags = flags;
    this.shards = shards;
  }

  /** Resolves once the workers have shared out the shards evenly. */
  async growTo(count) {
    const workers = () => [...this.#processes.values()].filter(({ url }) => url);
    while (workers().length < count) {
      const started = this.#start('worker', '--threads', '1', '--metrics-port', '0');
      started.url = await announcedUrl(started.child);
    }
    await until(async () => {
      const owned = await Promise.all(workers().map(async ({ url }) => (await scrape(url)).groundstop_worker_shards));
      return owned.reduce((a, b) => a + b) === this.shards && Math.max(...owned) - Math.min(...owned) <= 1;
    });
  }

  /** The CPU seconds that each worker has used so far. */
  cpu() {
    const urls = [...this.#processes.values()].flatMap(({ url }) => url ?? []);
    return Promise.all(urls.map(async (url) => (await scrape(url)).process_cpu_seconds_total));
  }

  /** A `fit --cluster` that waits for its job. */
  async startSubmitter() {
    const { child } = this.#start('fit', '--cluster');
    let said = '';
    child.stderr.on('data', (text) => (said += text));
    const [, id] = await until(() => {
      if (child.exitCode) throw new Error(said);
      return /Job (\w+) is submitted/.exec(said);
    });
    return { id, pid: child.pid };
  }

  async kill(pid) {
    const { child, ended } = this.#processes.get(pid);
    this.#processes.delete(pid);
    child.kill('SIGKILL');
    await ended;
  }

  killAll() {
    return Promise.all([...this.#processes.keys()].map((pid) => this.kill(pid)));
  }

  #start(...args) {
    const child = startGroundstop([...args, ...this.flags]);
    const started = { child, ended: once(child, 'close') };
    child.stdout.resume();
    this.#processes.set(child.pid, started);
    return started;
  }
}
