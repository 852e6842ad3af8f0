import type { LogOptions } from '../log/options.js';

export interface ServeOptions extends LogOptions {
  /** The model file that scores rows. Without it, only the board is served. */
  readonly model?: string;
  /** Default 8080. 0 takes any free port. */
  readonly port?: number;
  /** Default 127.0.0.1, which only this machine can reach. */
  readonly host?: string;
  /** The largest request body, in bytes. Default 4 MiB. */
  readonly maxBody?: number;
}

export interface Server {
  readonly url: string;
  /** Lets the requests under way finish, then stops. */
  close(): Promise<void>;
}

export const DEFAULT_PORT = 8080;
export const DEFAULT_MAX_BODY = 4 * 2 ** 20;
