import { Counter, Histogram } from 'prom-client';
import type { Registry } from 'prom-client';
import type { Answered } from './http.js';

/** Counts and times requests. Paths that are not routes share one label, so that callers cannot add series. */
export function requestMetrics(registry: Registry): Answered {
  const requests = new Counter({
    name: 'groundstop_http_requests_total',
    help: 'Requests answered.',
    labelNames: ['route', 'code'],
    registers: [registry],
  });
  const durations = new Histogram({
    name: 'groundstop_http_request_duration_seconds',
    help: 'Time to answer a request.',
    labelNames: ['route'],
    buckets: [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5],
    registers: [registry],
  });
  return (route = 'other', code, seconds) => {
    requests.inc({ route, code });
    durations.observe({ route }, seconds);
  };
}
