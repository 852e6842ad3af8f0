import type { CommitReport, StreamObserver } from '../runtime/observer.js';
import type { Watch } from '../system/work.js';

export interface MetricsOptions {
  /** Serves `/metrics`, `/healthz` and `/readyz` on this port. */
  readonly metricsPort?: number;
  /** Default loopback. */
  readonly metricsHost?: string;
}

/** Runs work with an observer that tells `onCommit` of each commit, and serves metrics if a port is named. */
export async function withObserver<T>(
  { metricsPort: port, metricsHost: host }: MetricsOptions,
  onCommit: (report: CommitReport) => void,
  watch: Watch,
  work: (observer: StreamObserver) => Promise<T>,
): Promise<T> {
  if (port === undefined) return work({ onCommit });
  const { startStreamMetrics } = await import('../metrics/stream.js');
  const { observer, url, close } = await startStreamMetrics({ port, host });
  watch.note?.(`Metrics are at ${url}`);
  try {
    return await work({
      ...observer,
      onCommit(report) {
        onCommit(report);
        observer.onCommit?.(report);
      },
    });
  } finally {
    await close();
  }
}
