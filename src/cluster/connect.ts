import type { Log } from '../log/contract.js';
import { openLog } from '../log/open.js';
import type { LogOptions } from '../log/options.js';
import { InputError } from '../system/errors.js';
import type { Watch } from '../system/work.js';

/** Lends the log to `work`. `who` is the command or flag that cannot do with the embedded one. */
export async function withKafka<Result>(
  options: LogOptions,
  who: string,
  watch: Watch,
  work: (log: Log) => Promise<Result>,
): Promise<Result> {
  if (!options.brokers?.length) {
    throw new InputError(
      `${who} needs Kafka: name it with --brokers and --registry.\n` +
        'On one machine, fit, summary and predict use every core without workers.',
    );
  }
  const log = await openLog(options, 'write', watch);
  try {
    return await work(log);
  } finally {
    await log.close();
  }
}
