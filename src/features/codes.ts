export interface CodesSnapshot<Key> {
  readonly keys: readonly (Key | null)[];
  readonly lastUsed: readonly number[];
}

/** Small whole numbers for keys, to index arrays with. The code of a key that falls out of use is given out again. */
export class Codes<Key extends string | number> {
  private readonly codes = new Map<Key, number>();
  private keys: (Key | null)[] = [];
  private lastUsed: number[] = [];
  private free: number[] = [];

  of(key: Key, now: number): number {
    let code = this.codes.get(key);
    if (code === undefined) {
      code = this.free.pop() ?? this.keys.length;
      this.codes.set(key, code);
      this.keys[code] = key;
    }
    this.lastUsed[code] = now;
    return code;
  }

  /** Drops the keys last used before `time`, and returns their codes. */
  expire(time: number): number[] {
    const expired: number[] = [];
    for (const [key, code] of this.codes) {
      if (this.lastUsed[code] >= time) continue;
      this.codes.delete(key);
      this.keys[code] = null;
      expired.push(code);
    }
    this.listFree();
    return expired;
  }

  snapshot(): CodesSnapshot<Key> {
    return { keys: this.keys.slice(), lastUsed: this.lastUsed.slice() };
  }

  restore(snapshot: CodesSnapshot<Key>): void {
    this.keys = snapshot.keys.slice();
    this.lastUsed = snapshot.lastUsed.slice();
    this.keys.forEach((key, code) => key !== null && this.codes.set(key, code));
    this.listFree();
  }

  private listFree(): void {
    this.free = [];
    this.keys.forEach((key, code) => key === null && this.free.push(code));
  }
}
