import type { Registry } from 'prom-client';
import type { CommitReport, LagReport, TaskName } from '../runtime/observer.js';
import { sampledGauge } from './gauge.js';

interface TaskState {
  readonly labels: { readonly topology: string; readonly partition: number };
  /** Absent for `enrich`, whose state needs no checkpoint. */
  checkpointedAt?: number;
  checkpointBytes?: number;
  stateEntries?: number;
  watermark?: number | null;
  lag?: LagReport;
}

const TASK_LABELS = ['topology', 'partition'];
const keyOf = ({ topology, partition }: TaskName): string => `${topology}/${partition}`;

/** Gauges for the tasks that this process holds now. A partition that moves away takes its series with it. */
export class TaskMetrics {
  private readonly tasks = new Map<string, TaskState>();

  constructor(registry: Registry) {
    const gauge = (name: string, help: string, read: (task: TaskState) => number | undefined): void =>
      sampledGauge(registry, name, help, TASK_LABELS, () => this.held.map((task) => [task.labels, read(task)]));

    gauge('task_running', 'Is 1 for each task that this process holds.', () => 1);
    gauge('state_entries', 'Airport-hours held by enrich, or flights that score waits on.', (t) => t.stateEntries);
    gauge('checkpoint_size_bytes', 'Size of the last checkpoint.', (t) => t.checkpointBytes);
    gauge('checkpoint_age_seconds', 'Time since the last checkpoint, or since the task started.', (t) => {
      return (performance.now() - (t.checkpointedAt ?? NaN)) / 1000;
    });
    gauge('event_time_lag_seconds', "How far the task is behind the log's time.", (t) => t.lag?.eventTimeSeconds);
    gauge('watermark_timestamp_seconds', 'All events before this time are done.', (t) => (t.watermark ?? NaN) / 1000);
    sampledGauge(registry, 'consumer_lag_offsets', 'Offsets still to be read.', [...TASK_LABELS, 'topic'], () =>
      this.held.flatMap(({ labels, lag }) =>
        Object.entries(lag?.offsets ?? {}).map(([topic, offsets]) => [{ ...labels, topic }, offsets] as const),
      ),
    );
  }

  start({ topology, partition }: TaskName): void {
    const labels = { topology, partition };
    this.tasks.set(keyOf(labels), { labels, checkpointedAt: topology === 'score' ? performance.now() : undefined });
  }

  stop(task: TaskName): void {
    this.tasks.delete(keyOf(task));
  }

  noteCommit(report: CommitReport): void {
    const task = this.tasks.get(keyOf(report));
    if (!task) return;
    task.watermark = report.watermark;
    task.stateEntries = report.tallies.at(-1)?.stateEntries ?? task.stateEntries;
    if (report.checkpointBytes === undefined) return;
    task.checkpointBytes = report.checkpointBytes;
    task.checkpointedAt = performance.now();
  }

  noteLag(report: LagReport): void {
    const task = this.tasks.get(keyOf(report));
    if (task) task.lag = report;
  }

  private get held(): TaskState[] {
    return [...this.tasks.values()];
  }
}
