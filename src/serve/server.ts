import { monitoringRoutes, processRegistry } from '../metrics/endpoints.js';
import { jsonReply, listen } from '../metrics/http.js';
import type { Route } from '../metrics/http.js';
import { requestMetrics } from '../metrics/requests.js';
import { readModel } from '../models/modelFile.js';
import type { Watch } from '../system/work.js';
import { Board } from './board/board.js';
import { followScores } from './board/follow.js';
import { boardRoutes } from './board/routes.js';
import { describeApi } from './openapi.js';
import { DEFAULT_MAX_BODY, DEFAULT_PORT } from './options.js';
import type { ServeOptions, Server } from './options.js';
import { predictionRoutes } from './predictions.js';

export async function startServer(options: ServeOptions, watch: Watch): Promise<Server> {
  const model = options.model === undefined ? undefined : await readModel(options.model);
  const registry = processRegistry();
  const board = new Board();
  const routes: Route[] = [
    ...(await boardRoutes(board)),
    ...predictionRoutes(model, options.maxBody ?? DEFAULT_MAX_BODY, registry),
    { method: 'GET', path: '/openapi.json', answer: () => jsonReply(describeApi(model)) },
    // Scoring needs no log, so an outage of the brokers must not take a server with a model out of service.
    ...monitoringRoutes(registry, () => (model ? undefined : board.problem)),
  ];

  const stopFollowing = await followScores(options, board, watch);
  const address = { port: options.port ?? DEFAULT_PORT, host: options.host };
  const http = await listen(address, routes, requestMetrics(registry)).catch(async (error: unknown) => {
    await stopFollowing();
    throw error;
  });

  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= http.close().then(stopFollowing));
  // The promise is kept, so a failure to close reaches whoever calls `close`.
  const closeQuietly = (): void => void close().catch(() => undefined);
  if (watch.signal?.aborted) closeQuietly();
  else watch.signal?.addEventListener('abort', closeQuietly, { once: true });
  return { url: http.url, close };
}
