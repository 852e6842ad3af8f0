import { Gauge } from 'prom-client';
import type { Registry } from 'prom-client';

export type Sample = readonly [labels: Record<string, string | number>, value: number | null | undefined];

/** A gauge that is read at each scrape. A series with no value is absent, where a stale one would mislead. */
export function sampledGauge(
  registry: Registry,
  name: string,
  help: string,
  labelNames: readonly string[],
  samples: () => readonly Sample[],
): void {
  const gauge: Gauge = new Gauge({
    name: `groundstop_${name}`,
    help,
    labelNames,
    registers: [registry],
    collect: () => {
      const present = samples().filter(([, value]) => typeof value === 'number' && Number.isFinite(value));
      gauge.reset();
      // Resetting leaves a gauge without labels at 0.
      gauge.remove({});
      for (const [labels, value] of present) gauge.set(labels, value as number);
    },
  });
}
