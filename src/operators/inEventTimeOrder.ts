import { defer, map } from 'rxjs';
import type { MonoTypeOperatorFunction } from 'rxjs';
import type { EventTopic } from '../records/topics.js';

/** Gives the due records of one topic in order, and keeps the rest. */
function orderer<T>(topic: EventTopic<T>, lead: number): (arrived: readonly T[], until: number) => T[] {
  let held: T[] = [];
  let earliestHeld = Infinity;
  const compare = (a: T, b: T): number => {
    const gap = topic.timeOf(a, lead) - topic.timeOf(b, lead);
    if (gap !== 0) return gap < 0 ? -1 : 1;
    const first = topic.keyOf(a);
    const second = topic.keyOf(b);
    return first < second ? -1 : Number(first !== second);
  };

  return (arrived, until) => {
    const due: T[] = [];
    const sift = (record: T): void => {
      const time = topic.timeOf(record, lead);
      (time < until ? due : held).push(record);
      if (time >= until && time < earliestHeld) earliestHeld = time;
    };
    if (earliestHeld < until) {
      const waiting = held;
      held = [];
      earliestHeld = Infinity;
      waiting.forEach(sift);
    }
    arrived.forEach(sift);
    due.sort(compare);
    return due.filter((record, i) => i + 1 === due.length || compare(record, due[i + 1]) !== 0);
  };
}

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
      const orderers = Object.entries(topics).map(([name, topic]) => [name, orderer(topic, lead)] as const);
      return steps.pipe(
        map((step) => {
          const due = orderers.map(([name, order]) => [name, order(step[name as keyof S] as unknown[], step.until)]);
          return { ...step, ...Object.fromEntries(due) } as S;
        }),
      );
    });
}
