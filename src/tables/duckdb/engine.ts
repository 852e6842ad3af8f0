import { join } from 'node:path';
import { DuckDBInstance, type DuckDBConnection, type DuckDBValue } from '@duckdb/node-api';
import { makeScratch, removeScratch } from '../../system/scratch.js';
import { Failure, InputError, messageOf } from '../../system/errors.js';
import { startMeter, type Watch } from '../../system/work.js';

export interface EngineOptions {
  /** Beyond this, DuckDB spills to the scratch folder. */
  readonly memoryMegabytes: number;
  readonly threads: number;
}

/** Enough to scan files, and small enough to leave most of a gigabyte to a fit. */
export const SCANNING: EngineOptions = { memoryMegabytes: 256, threads: 2 };

export interface SqlColumn {
  readonly name: string;
  readonly sqlType: string;
}

export interface Relation {
  /** What may follow FROM. */
  readonly sql: string;
  /** Names it in errors. */
  readonly subject: string;
  readonly columns: readonly SqlColumn[];
}

/** Turns DuckDB's complaint into ours. `subject` names what was being read or run. */
export function explainSqlError(error: unknown, subject: string): Error {
  if (error instanceof InputError || (error instanceof Error && error.name === 'AbortError')) return error;
  // The line that DuckDB goes on to quote is our wrapping of the user's SQL.
  const message = messageOf(error)
    .split('\n\nLINE')[0]
    .replace(/^Failed to (extract statements|prepare[^:]*): /, '');
  const extension = /(?:requires the extension|exists in the) (\w+)/.exec(message)?.[1];
  if (extension)
    return new InputError(`${subject} needs DuckDB's ${extension} extension, which groundstop does not load.`);
  const machineAtFault = /^Out of Memory|No space left/.test(message);
  return new (machineAtFault ? Failure : InputError)(`${subject}: ${message.trim()}`);
}

/** An empty DuckDB in bounded memory, with only the extensions that are built in. */
export class Engine {
  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly connection: DuckDBConnection,
    readonly scratch: string,
    readonly watch: Watch,
  ) {}

  static async start({ memoryMegabytes, threads }: EngineOptions, watch: Watch): Promise<Engine> {
    const scratch = makeScratch();
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      memory_limit: `${memoryMegabytes}MB`,
      threads: String(threads),
      temp_directory: join(scratch, 'spill'),
    });
    const connection = await instance.connect();
    await connection.run(`SET GLOBAL TimeZone = 'UTC'; SET GLOBAL enable_external_file_cache = false`);
    await connection.run('SET enable_progress_bar = true; SET enable_progress_bar_print = false');
    return new Engine(instance, connection, scratch, watch);
  }

  /** Another connection, for a result that is streamed while other statements run. The caller closes it. */
  connect(): Promise<DuckDBConnection> {
    return this.instance.connect();
  }

  async run(sql: string, subject: string, values?: DuckDBValue[]): Promise<DuckDBValue[][]> {
    const { signal } = this.watch;
    const interrupt = (): void => this.connection.interrupt();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', interrupt);
    const stopShowing = this.showProgress();
    try {
      return (await this.connection.runAndReadAll(sql, values)).getRows();
    } catch (error) {
      signal?.throwIfAborted();
      throw explainSqlError(error, subject);
    } finally {
      stopShowing();
      signal?.removeEventListener('abort', interrupt);
    }
  }

  async describe(relation: string, subject: string): Promise<SqlColumn[]> {
    const rows = await this.run(`DESCRIBE FROM ${relation}`, subject);
    return rows.map(([name, sqlType]) => ({ name: String(name), sqlType: String(sqlType) }));
  }

  /** The syntax tree of a query. Anything but one SELECT is refused. */
  async parse(query: string, subject: string): Promise<unknown> {
    const [[json]] = await this.run('SELECT json_serialize_sql($1::VARCHAR)', subject, [query]);
    const tree = JSON.parse(String(json)) as { error_type?: string; error_message?: string; statements?: unknown[] };
    if (tree.error_type === 'parser') throw new InputError(`${subject}: ${tree.error_message}.`);
    if (tree.statements?.length !== 1) throw new InputError(`${subject} must be a single query that changes nothing.`);
    return tree.statements[0];
  }

  close(): void {
    this.connection.closeSync();
    this.instance.closeSync();
    removeScratch(this.scratch);
  }

  private showProgress(): () => void {
    const meter = startMeter(this.watch, 'Running SQL', 'percent', 100);
    let shown = 0;
    const timer = setInterval(() => {
      const percent = Math.max(shown, this.connection.progress.percentage);
      meter.advance(percent - shown);
      shown = percent;
    }, 500);
    return () => {
      clearInterval(timer);
      meter.done();
    };
  }
}
