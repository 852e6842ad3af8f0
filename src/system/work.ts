/** One phase of long work, as a progress display sees it. */
export interface Meter {
  advance(units: number): void;
  done(): void;
}

/** How a caller watches and stops long work. Every part is optional, and work is silent without it. */
export interface Watch {
  /** Stops the work at the next safe point. */
  readonly signal?: AbortSignal;
  /** Starts a phase. With a total, the display can tell the time left. */
  readonly meter?: (label: string, unit: string, total?: number) => Meter;
  readonly warn?: (message: string) => void;
  readonly note?: (message: string) => void;
}

const UNSEEN: Meter = { advance: () => undefined, done: () => undefined };

export function startMeter(watch: Watch, label: string, unit: string, total?: number): Meter {
  return watch.meter?.(label, unit, total) ?? UNSEEN;
}
