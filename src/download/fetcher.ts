import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../system/errors.js';
import type { Watch } from '../system/work.js';
import { MINUTE, SECOND } from '../time/duration.js';
import type { DownloadedFile } from './options.js';
import type { Request } from './requests.js';
import { Setback, sizeOf, transfer } from './transfer.js';

const LONGEST_BACKOFF = 2 * MINUTE;
const LONGEST_WAIT = 15 * MINUTE;

/** Makes one request at a time, with a pause after each, and a longer one after a failure. */
export class Fetcher {
  private notBefore = 0;

  constructor(
    private readonly pause: number,
    private readonly retries: number,
    private readonly watch: Watch,
  ) {}

  async get(request: Request, folder: string): Promise<DownloadedFile> {
    const path = join(folder, request.name);
    const bytes = await sizeOf(path);
    if (bytes) return { path, status: 'present', bytes };
    for (let failures = 0; ; failures++) {
      await sleep(Math.max(0, Math.ceil(this.notBefore - performance.now())), undefined, { signal: this.watch.signal });
      try {
        const found = await transfer(request, path, this.watch);
        this.notBefore = performance.now() + this.pause;
        return { path, status: found ? 'downloaded' : 'unavailable', bytes: (await sizeOf(path)) ?? 0 };
      } catch (error) {
        if (!(error instanceof Setback)) throw error;
        const wait = Math.max(error.wait, this.pause, Math.min(this.pause * 2 ** (failures + 1), LONGEST_BACKOFF));
        if (failures >= this.retries || error.wait > LONGEST_WAIT) {
          throw new Failure(
            `${request.name} could not be fetched from ${request.url.host}: ${error.message}.\n` +
              'What has arrived is kept. Run the same command later to go on.',
          );
        }
        this.watch.note?.(`${request.name}: ${error.message}. Trying again in ${Math.ceil(wait / SECOND)} s.`);
        this.notBefore = performance.now() + wait;
      }
    }
  }
}
