const AIRCRAFT = [
  'PreviousLegStage',
  'PreviousLegInbound',
  'PreviousLegDepDelay',
  'PreviousLegArrDelay',
  'ScheduledTurnMinutes',
  'TurnSlackMinutes',
  'AircraftLegsBefore',
  'AircraftLegsOpen',
] as const;

const CONGESTION = [
  'OriginDepDelay',
  'OriginLateShare',
  'OriginExcessMinutes',
  'OriginWaiting',
  'OriginWaitingShare',
  'OriginOverdue',
  'OriginCancelledShare',
  'OriginScheduled',
  'OriginInboundExcessMinutes',
  'DestDepDelay',
  'DestLateShare',
  'DestExcessMinutes',
  'DestWaiting',
  'DestOverdue',
  'DestCancelledShare',
  'DestScheduled',
  'DestOutboundExcessMinutes',
  'CarrierDepDelay',
  'CarrierLateShare',
  'CarrierOriginDepDelay',
  'CarrierOriginWaiting',
  'NetworkLateShare',
] as const;

const HISTORY = [
  'ScheduledMinutes',
  'RouteLateShare',
  'RoutePaddingMinutes',
  'RouteExcessMinutes',
  'SlotLateShare',
  'SlotDepDelay',
  'SlotPaddingMinutes',
] as const;

const ALL = [...AIRCRAFT, ...CONGESTION, ...HISTORY] as const;
export type LiveColumn = (typeof ALL)[number];

/** The live columns, in the order of `Scored.live` and of the last fields of `schemas/scored.avsc`. */
export const LIVE_COLUMNS: readonly string[] = ALL;

/** The live columns that depend on the tail number. */
export const AIRCRAFT_COLUMNS: readonly string[] = AIRCRAFT;

/** Each column's place in a row. */
export const At = Object.fromEntries(ALL.map((name, i) => [name, i])) as Readonly<Record<LiveColumn, number>>;
