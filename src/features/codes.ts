/** Small whole numbers for names, to index arrays with. A code that falls out of use is given out again. */
export class Codes {
  private readonly codes = new Map<string, number>();
  private readonly names: (string | null)[];
  private free: number[] = [];

  constructor(snapshot: readonly (string | null)[] = []) {
    this.names = snapshot.slice();
    this.names.forEach((name, code) => (name === null ? this.free.push(code) : this.codes.set(name, code)));
  }

  of(name: string): number {
    let code = this.codes.get(name);
    if (code === undefined) {
      code = this.free.pop() ?? this.names.length;
      this.codes.set(name, code);
      this.names[code] = name;
    }
    return code;
  }

  /** Frees every code that is not `used`, and returns all that are free. */
  keepOnly(used: ReadonlySet<number>): readonly number[] {
    this.free = [];
    this.names.forEach((name, code) => {
      if (used.has(code)) return;
      if (name !== null) this.codes.delete(name);
      this.names[code] = null;
      this.free.push(code);
    });
    return this.free;
  }

  snapshot(): (string | null)[] {
    return this.names.slice();
  }
}
