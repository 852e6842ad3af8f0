/** Which log to open: Kafka if `brokers` is given, else the embedded log in `dataDir`. */
export interface LogOptions {
  /** Holds the embedded log, and on either log the working state. Default `.groundstop`. */
  readonly dataDir?: string;
  /** Put before each topic's name. Default `groundstop.`. */
  readonly prefix?: string;
  /** For topics that do not exist yet. Existing ones must match, if it is given. */
  readonly partitions?: number;
  readonly brokers?: readonly string[];
  /** The Schema Registry's URL. */
  readonly registry?: string;
}

export const DEFAULT_DATA_DIR = '.groundstop';
export const DEFAULT_PREFIX = 'groundstop.';
