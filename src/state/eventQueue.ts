interface Instant<T> {
  readonly keys: string[];
  readonly records: T[];
}

/** Up to here, sorting by insertion beats a sort that calls back for each comparison. */
const FEW = 48;

function pushInOrder<T>({ keys, records }: Instant<T>, out: T[]): void {
  const order = keys.map((_, i) => i);
  if (keys.length > FEW) order.sort((a, b) => (keys[a] < keys[b] ? -1 : Number(keys[a] !== keys[b])));
  else {
    for (let i = 1; i < keys.length; i++) {
      let low = 0;
      for (let high = i, middle = i - 1; low < high; middle = (low + high) >> 1) {
        if (keys[i] < keys[order[middle]]) high = middle;
        else low = middle + 1;
      }
      for (let at = i; at > low; at--) order[at] = order[at - 1];
      order[low] = i;
    }
  }
  for (let i = 0; i < order.length; i++) {
    if (i + 1 === order.length || keys[order[i]] !== keys[order[i + 1]]) out.push(records[order[i]]);
  }
}

/** Records that wait for their time. Many share an instant, so it sorts the instants, and then within each. */
export class EventQueue<T> {
  private readonly instants = new Map<number, Instant<T>>();
  private earliest = Infinity;

  add(time: number, key: string, record: T): void {
    // Whole minutes are small integers, which a map finds fastest. Other times stay apart as fractions.
    const minute = time / 60_000;
    const instant = this.instants.get(minute);
    if (instant) {
      instant.keys.push(key);
      instant.records.push(record);
    } else {
      this.instants.set(minute, { keys: [key], records: [record] });
      this.earliest = Math.min(this.earliest, minute);
    }
  }

  /** By time, then by key. Of records with the same time and key, it gives the last that was added. */
  takeBefore(time: number): T[] {
    const until = time / 60_000;
    const due: T[] = [];
    if (this.earliest >= until) return due;
    const minutes = Float64Array.from(this.instants.keys()).sort();
    this.earliest = minutes.find((minute) => minute >= until) ?? Infinity;
    for (const minute of minutes) {
      if (minute >= until) break;
      const instant = this.instants.get(minute) as Instant<T>;
      pushInOrder(instant, due);
      this.instants.delete(minute);
      // A map's outgrown tables linger until a full collection, and would keep every record alive that long.
      instant.keys.length = instant.records.length = 0;
    }
    return due;
  }
}
