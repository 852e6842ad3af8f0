import { defer, map } from 'rxjs';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { EventTopic } from '../records/topics.js';
import { EventQueue } from '../state/eventQueue.js';

/**
 * Holds each record of the topics until the watermark has passed it. A step comes out with the records that are due,
 * by time and then by key. Of two with the same time and key, only the later in the log is left.
 */
export function inEventTimeOrder<S extends { readonly until: number }>(
  topics: Readonly<Record<string, EventTopic<unknown>>>,
  lead: number,
): MonoTypeOperatorFunction<S> {
  return (steps) =>
    defer(() => {
      const queues = Object.entries(topics).map(([name, topic]) => ({ name, topic, queue: new EventQueue() }));
      return steps.pipe(
        map((step) => {
          const due = queues.map(({ name, topic, queue }) => {
            for (const record of step[name as keyof S] as unknown[]) {
              queue.add(topic.timeOf(record, lead), topic.keyOf(record), record);
            }
            return [name, queue.takeBefore(step.until)];
          });
          return { ...step, ...Object.fromEntries(due) } as S;
        }),
      );
    });
}
