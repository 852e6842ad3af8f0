import type { Observable } from 'rxjs';
import type { Topic } from '../avro/topic.js';
import type { EventTopic } from '../records/topics.js';
import type { Tally } from './observer.js';
import type { Settings } from './settings.js';
import type { Progress } from './topics.js';

/** A batch model that enters the stream. */
export interface Takeover {
  readonly name: string;
  /** The text of its model file. */
  readonly document: string;
  /** It came with `--model`, not from a cut. */
  readonly isFromFile: boolean;
}

/** The records of one cut by topic, in the order of the log, and how far they bring event time. */
export type Step<Inputs> = { readonly [Name in keyof Inputs]: readonly Inputs[Name][] } & {
  /** The watermark before the step. An event before it is late. */
  readonly from: number;
  /** The watermark after the step. All events before it are in. */
  readonly until: number;
  readonly takeovers: readonly Takeover[];
  /** Operators count here what they did. */
  readonly tally: Tally;
};

export interface Input<T> extends EventTopic<T> {
  /** Every task reads all partitions. */
  readonly isBroadcast?: boolean;
  /** The records feed the local store, which needs them for this long after their time. */
  readonly storedFor?: number;
}

export function broadcast<T>(topic: EventTopic<T>, storedFor: number): Input<T> {
  return { ...topic, isBroadcast: true, storedFor };
}

export interface FlowOptions extends Settings {
  /** Give each score its strongest reasons. */
  readonly reasons: boolean;
  /** Put verdicts in the tally. */
  readonly verdicts: boolean;
}

export interface StateSource {
  readonly options: FlowOptions;
  /** The task's own folder. */
  readonly folder: string;
  /** Names the step that the task resumes from. A local store that was saved under another token is stale. */
  readonly token: string | undefined;
  readonly checkpoint: Uint8Array | undefined;
}

export interface TaskState {
  readonly size: number;
  /** The local store was found as the token names it, and need not be rebuilt. */
  readonly isIntact?: boolean;
  /** Called after each step. A local store may put off the writing, unless the step is the last. */
  save?(token: string, isLast: boolean): Promise<void>;
  /** For state that recent input cannot rebuild: all of it, and some facts for people. */
  checkpoint?(): { readonly content: Uint8Array; readonly about: Readonly<Record<string, unknown>> };
  close?(): Promise<void>;
}

/** A dataflow, apart from whatever runs it. Its flow is synchronous, and gives one batch for each step. */
export interface Topology<Inputs = Record<string, unknown>, Output = unknown, State extends TaskState = TaskState> {
  readonly name: string;
  /** `by-partition`: a task for each partition, which writes to the same partition. `one`: a task for all. */
  readonly tasks: 'by-partition' | 'one';
  /** By topic name. */
  readonly reads: { readonly [Name in keyof Inputs]: Input<Inputs[Name]> };
  /** The topology that writes one of those topics. */
  readonly after?: Topology;
  readonly writes: Topic<Output>;
  readonly progress: Topic<Progress>;
  /** The settings that its results depend on. */
  readonly pins: readonly (keyof Settings)[];
  /** The name of its checkpoint on `models`, if its state makes one. */
  readonly checkpointsAs?: string;
  state(source: StateSource): State | Promise<State>;
  flow(steps: Observable<Step<Inputs>>, context: { state: State; options: FlowOptions }): Observable<readonly Output[]>;
}

/** Checks the types of a topology's parts against each other, and forgets them, since the runtime needs none. */
export function topology<Inputs, Output, State extends TaskState>(parts: Topology<Inputs, Output, State>): Topology {
  return parts as unknown as Topology;
}
