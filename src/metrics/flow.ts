import { Counter, Histogram } from 'prom-client';
import type { Registry } from 'prom-client';
import type { CommitReport, Tally } from '../runtime/observer.js';

/** Counts what the topologies have committed. */
export class FlowMetrics {
  private readonly byTopic: Record<'read' | 'late' | 'dead', Counter>;
  private readonly flights: Record<'repeated' | 'forgotten' | 'learned', Counter>;
  private readonly written: Counter;
  private readonly lookups: Counter;
  private readonly commits: Histogram;

  constructor(registry: Registry) {
    const counter = (name: string, help: string, ...labelNames: string[]): Counter =>
      new Counter({ name: `groundstop_${name}_total`, help, labelNames, registers: [registry] });
    this.byTopic = {
      read: counter('read_records', 'Records read.', 'topology', 'topic'),
      late: counter('late_records', 'Records that came after their time had passed.', 'topology', 'topic'),
      dead: counter('dead_records', 'Records that could not be decoded.', 'topology', 'topic'),
    };
    this.flights = {
      repeated: counter('repeated_flights', 'Flights that came again and were passed over.', 'topology'),
      forgotten: counter('forgotten_flights', 'Flights given up on, since no outcome came.', 'topology'),
      learned: counter('learned_flights', 'Flights that the online model learned from.', 'topology'),
    };
    this.written = counter('written_records', 'Flights enriched or scored.', 'topology');
    this.lookups = counter('weather_lookups', 'Searches for the weather at one end of a flight.', 'end', 'result');
    this.commits = new Histogram({
      name: 'groundstop_commit_duration_seconds',
      help: 'Time to commit output, offsets and state.',
      labelNames: ['topology'],
      buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30],
      registers: [registry],
    });
  }

  count({ topology, tallies, seconds }: CommitReport): void {
    this.commits.observe({ topology }, seconds);
    for (const tally of tallies) {
      // Adding 0 makes a series exist before its first event, which `rate` would otherwise miss.
      for (const topic of Object.keys({ ...tally.read, ...tally.dead })) {
        for (const kind of ['read', 'late', 'dead'] as const) {
          this.byTopic[kind].inc({ topology, topic }, tally[kind][topic] ?? 0);
        }
      }
      this.written.inc({ topology }, tally.written);
      this.flights.repeated.inc({ topology }, tally.repeated);
      if (topology === 'enrich') this.countLookups(tally);
      else for (const kind of ['forgotten', 'learned'] as const) this.flights[kind].inc({ topology }, tally[kind]);
    }
  }

  private countLookups({ written, withOriginWeather, withDestWeather }: Tally): void {
    for (const [end, hits] of Object.entries({ origin: withOriginWeather, dest: withDestWeather })) {
      this.lookups.inc({ end, result: 'hit' }, hits);
      this.lookups.inc({ end, result: 'miss' }, Math.max(0, written - hits));
    }
  }
}
