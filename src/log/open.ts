import type { Watch } from '../system/work.js';
import type { Log } from './contract.js';
import type { LogOptions } from './options.js';

/** Opens the log that the options name. The embedded log allows one process with `write` access at a time. */
export async function openLog(options: LogOptions, access: 'read' | 'write', watch: Watch = {}): Promise<Log> {
  if (options.brokers?.length) {
    const { openKafkaLog } = await import('./kafka/log.js');
    return openKafkaLog(options, watch);
  }
  const { openEmbeddedLog } = await import('./embedded/log.js');
  return openEmbeddedLog(options, access);
}
