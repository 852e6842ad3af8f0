/** A score whose flight has landed. */
export interface Verdict {
  readonly label: 0 | 1;
  readonly online: number;
  /** What a published model gave, or NaN if the online logit scored the flight. */
  readonly published: number;
}

/** What one step of a topology did. */
export interface Tally {
  /** Records by input topic. */
  readonly read: Record<string, number>;
  /** Of those, the ones whose time had already passed. */
  readonly late: Record<string, number>;
  /** Records that could not be decoded, by topic. */
  readonly dead: Record<string, number>;
  written: number;
  /** Flights that found weather at each end. */
  withOriginWeather: number;
  withDestWeather: number;
  /** Flights that came again after they were scored. */
  repeated: number;
  /** Flights given up on, since no outcome came. */
  forgotten: number;
  learned: number;
  /** One for each flight learned from, if the observer asks for them. */
  readonly verdicts: Verdict[];
  /** Airport-hours for `enrich`, flights without an outcome yet for `score`. */
  stateEntries: number;
}

export interface TaskName {
  readonly topology: string;
  readonly partition: number;
}

export interface CommitReport extends TaskName {
  readonly tallies: readonly Tally[];
  readonly seconds: number;
  /** All events before this time are done. Null before the first flight. */
  readonly watermark: number | null;
  /** The size of the checkpoint that went with the commit, if one did. */
  readonly checkpointBytes?: number;
}

export interface LagReport extends TaskName {
  /** How many offsets of each input topic are still to be read. */
  readonly offsets: Readonly<Record<string, number>>;
  /** How far the task is behind the log's time, in event time. */
  readonly eventTimeSeconds: number;
}

/** Is told what a stream does. Tallies come once they are committed, so none is told twice. */
export interface StreamObserver {
  /** Whether tallies should carry their verdicts, which costs time. */
  readonly wantsVerdicts?: boolean;
  /** The log is open and its topics fit. A stand-by, which has no task, is ready too. */
  onReady?(): void;
  /** A task has restored its state. */
  onTaskStart?(task: TaskName): void;
  onTaskStop?(task: TaskName): void;
  onCommit?(report: CommitReport): void;
  /** Every few seconds, for each task. */
  onLag?(report: LagReport): void;
}

export function emptyTally(): Tally {
  return {
    read: {},
    late: {},
    dead: {},
    written: 0,
    withOriginWeather: 0,
    withDestWeather: 0,
    repeated: 0,
    forgotten: 0,
    learned: 0,
    verdicts: [],
    stateEntries: 0,
  };
}
