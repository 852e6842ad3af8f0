import { collectDefaultMetrics, Registry } from 'prom-client';
import { jsonReply } from './http.js';
import type { Route } from './http.js';

/** A registry that starts with the process's own metrics: CPU, memory and the event loop. */
export function processRegistry(): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  // prom-client names these gauges like counters, which `promtool check metrics` refuses.
  for (const kind of ['handles', 'requests', 'resources']) registry.removeSingleMetric(`nodejs_active_${kind}_total`);
  return registry;
}

/** `/metrics`, `/healthz` and `/readyz`. `whyNotReady` gives a reason, or undefined when the process is ready. */
export function monitoringRoutes(registry: Registry, whyNotReady: () => string | undefined): Route[] {
  return [
    {
      method: 'GET',
      path: '/metrics',
      answer: async () => ({ type: registry.contentType, body: await registry.metrics() }),
    },
    { method: 'GET', path: '/healthz', answer: () => jsonReply({ status: 'alive' }) },
    {
      method: 'GET',
      path: '/readyz',
      answer: () => {
        const error = whyNotReady();
        return error === undefined ? jsonReply({ status: 'ready' }) : jsonReply({ error }, 503);
      },
    },
  ];
}
