/**
 * Makes a value once for several takers who each ask for it once, as the tasks of a process do with a broadcast topic.
 * A value goes when all have had it, or when too many newer ones wait. Whoever comes later makes it again.
 */
export class Handouts<Value> {
  takers = 0;
  private readonly kept = new Map<string, { readonly value: Value; taken: number }>();

  /** `room` is the number of values that may wait. */
  take(key: string, room: number, make: () => Value): Value {
    const entry = this.kept.get(key) ?? { value: make(), taken: 0 };
    if (++entry.taken >= this.takers) this.kept.delete(key);
    else this.kept.set(key, entry);
    for (const oldest of this.kept.keys()) {
      if (this.kept.size <= room) break;
      this.kept.delete(oldest);
    }
    return entry.value;
  }

  forget(key: string): void {
    this.kept.delete(key);
  }
}
