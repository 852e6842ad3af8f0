import type { Watch } from '../system/work.js';
import type { ServeOptions, Server } from './options.js';

/** Scores JSON rows over HTTP and shows the departures board, until it is closed or the watch's signal fires. */
export async function serve(options: ServeOptions = {}, watch: Watch = {}): Promise<Server> {
  const { startServer } = await import('./server.js');
  return startServer(options, watch);
}
