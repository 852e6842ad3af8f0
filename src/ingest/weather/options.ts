import type { DecimalMark } from '../../files/cells.js';
import type { DateOrder } from '../../files/dates.js';

export type UnitSystem = 'us' | 'metric';

/** Each settles something that a file may leave open. */
export interface WeatherOptions {
  /** The zone of Iowa Mesonet and nycflights times that name none. */
  readonly weatherZone?: string;
  /** The units of Local Climatological Data. */
  readonly weatherUnits?: UnitSystem;
  /** The month, as `2016-12`, of raw METAR reports that have no date before them. */
  readonly weatherMonth?: string;
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
}
