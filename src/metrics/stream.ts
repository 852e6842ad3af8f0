import type { StreamObserver } from '../runtime/observer.js';
import { RollingAccuracy } from './accuracy.js';
import { monitoringRoutes, processRegistry } from './endpoints.js';
import { FlowMetrics } from './flow.js';
import { listen } from './http.js';
import type { Address, Listening } from './http.js';
import { TaskMetrics } from './tasks.js';

export interface StreamMetrics extends Listening {
  readonly observer: StreamObserver;
}

/** Serves `/metrics`, `/healthz` and `/readyz` for the stream that is given the observer. */
export async function startStreamMetrics(address: Address): Promise<StreamMetrics> {
  const registry = processRegistry();
  const flow = new FlowMetrics(registry);
  const tasks = new TaskMetrics(registry);
  const accuracy = new RollingAccuracy(registry);
  let ready = false;

  const observer: StreamObserver = {
    wantsVerdicts: true,
    onReady: () => void (ready = true),
    onTaskStart: (task) => tasks.start(task),
    onTaskStop: (task) => {
      tasks.stop(task);
      if (task.topology === 'score') accuracy.clear();
    },
    onCommit: (report) => {
      flow.count(report);
      tasks.noteCommit(report);
      for (const { verdicts } of report.tallies) accuracy.add(verdicts);
    },
    onLag: (report) => tasks.noteLag(report),
  };
  const routes = monitoringRoutes(registry, () => (ready ? undefined : 'The log is not open yet.'));
  return { observer, ...(await listen(address, routes)) };
}
