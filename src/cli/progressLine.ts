import type { Meter } from '../system/work.js';

interface Phase {
  readonly label: string;
  readonly unit: string;
  readonly total: number | undefined;
  readonly startedAt: number;
  units: number;
}

function amount(units: number, unit: string): string {
  if (unit === 'bytes') return `${(units / 1e6).toFixed(1)} MB`;
  const whole = Math.round(units);
  return `${whole.toLocaleString('en-US')} ${whole === 1 ? unit.replace(/(?<=ss)es$|s$/, '') : unit}`;
}

function describe({ label, unit, total, startedAt, units }: Phase, now: number): string {
  const rate = units / Math.max((now - startedAt) / 1000, 0.001);
  const text = `${label}: ${amount(units, unit)}, ${rate < 10 ? `${rate.toFixed(1)} ${unit}` : amount(rate, unit)}/s`;
  if (!total || units === 0 || units >= total) return text;
  const seconds = Math.ceil((total - units) / rate);
  const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  return `${text}, ${Math.floor((100 * units) / total)}%, ${left} left`;
}

/** Shows the phases under way: on one line that is redrawn on a terminal, and as a line every few seconds in a file. */
export class ProgressLine {
  private readonly phases = new Set<Phase>();
  private drawnAt = performance.now();

  constructor(private readonly stream: NodeJS.WriteStream) {}

  start(label: string, unit: string, total?: number): Meter {
    const phase: Phase = { label, unit, total, startedAt: performance.now(), units: 0 };
    this.phases.add(phase);
    return {
      advance: (units) => {
        phase.units += units;
        this.draw();
      },
      done: () => {
        if (this.phases.delete(phase)) this.erase();
      },
    };
  }

  say(message: string): void {
    this.erase();
    this.stream.write(`${message}\n`);
  }

  private draw(): void {
    const now = performance.now();
    if (now - this.drawnAt < (this.stream.isTTY ? 200 : 5000)) return;
    this.drawnAt = now;
    // Where phases form a pipeline, the last one tells when the work will end.
    const newestFirst = [...this.phases].reverse();
    const text = newestFirst.map((phase) => describe(phase, now)).join(' | ');
    this.erase();
    this.stream.write(this.stream.isTTY ? text.slice(0, (this.stream.columns || 80) - 1) : `${text}\n`);
  }

  private erase(): void {
    if (this.stream.isTTY) this.stream.write('\r\x1b[K');
  }
}
