import type { Airports } from '../../airports/table.js';
import type { WeatherBatch } from './collector.js';

/** A file whose layout has been recognised. */
export interface WeatherFile {
  /** For people, as are `units` and `clock`. */
  readonly layout: string;
  readonly units: string;
  readonly clock: string;
  /** Something that was assumed for want of evidence, and the flag that settles it. */
  readonly assumption?: string;
  batches(airports: Airports): AsyncGenerator<WeatherBatch>;
}
