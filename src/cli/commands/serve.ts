import { once } from 'node:events';
import type { Command } from 'commander';
import { DEFAULT_MAX_BODY, DEFAULT_PORT } from '../../serve/options.js';
import type { ServeOptions } from '../../serve/options.js';
import { serve } from '../../serve/serve.js';
import { printResult, watchTerminal } from '../terminal.js';
import { port, positiveInteger } from '../values.js';

export function defineServe(program: Command): void {
  program
    .command('serve')
    .description('score JSON rows over HTTP, and show a live departures board')
    .option('--model <file>', 'the model that scores rows; without it, only the board is served')
    .option('--port <port>', '0 takes any free port', port, DEFAULT_PORT)
    .option('--host <address>', 'there is no login, so think before you open it to others', '127.0.0.1')
    .option('--max-body <bytes>', 'the largest request body', positiveInteger, DEFAULT_MAX_BODY)
    .action(async (flags: ServeOptions & { json?: boolean }) => {
      const watch = watchTerminal();
      const server = await serve(flags, watch);
      const scoring = flags.model ? `POST ${server.url}/v1/predict` : 'off, since no --model was given';
      printResult(flags, { url: server.url }, ({ url }) =>
        [`Board:   ${url}/`, `Scoring: ${scoring}`, `API:     ${url}/openapi.json`].join('\n'),
      );
      if (!watch.signal.aborted) await once(watch.signal, 'abort');
      await server.close();
    });
}
