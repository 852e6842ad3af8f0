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
  /** `user:password` for the registry. They can also stand in its URL. */
  readonly registryAuth?: string;
  /** Copies of each partition of a new topic. Default 3, or the number of brokers if that is lower. */
  readonly replicationFactor?: number;
  /** Milliseconds of silence after which a process loses its partitions to the others. Default 10,000. */
  readonly sessionTimeout?: number;
  /** Encrypts the connections to the brokers. Each of the three PEM files implies it. */
  readonly tls?: boolean;
  readonly tlsCa?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  /** `plain` (the default), `scram-sha-256` or `scram-sha-512`. */
  readonly saslMechanism?: string;
  readonly saslUsername?: string;
  readonly saslPassword?: string;
}

export const DEFAULT_DATA_DIR = '.groundstop';
export const DEFAULT_PREFIX = 'groundstop.';
export const DEFAULT_SESSION_TIMEOUT_MS = 10_000;
