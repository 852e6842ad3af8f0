import type { Command } from 'commander';
import { worker, type WorkerOptions } from '../../cluster/index.js';
import { printResult, watchTerminal } from '../terminal.js';
import { port, positiveInteger } from '../values.js';

export function defineWorker(program: Command): void {
  program
    .command('worker')
    .description('take a share of the jobs that are submitted with --cluster, until stopped')
    .option('--threads <n>', 'how many to use (default: one a core)', positiveInteger)
    .option('--metrics-port <port>', 'serve /metrics, /healthz and /readyz', port)
    .option('--metrics-host <address>', 'where to serve them (default: 127.0.0.1)')
    .action(async (flags: WorkerOptions & { json?: boolean }) => {
      const summary = await worker(flags, watchTerminal());
      printResult(flags, summary, ({ rowsRead }) => `Stopped, having read ${rowsRead.toLocaleString('en-US')} rows.`);
    });
}
