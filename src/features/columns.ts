const AIRCRAFT = [
  'PreviousLegStage',
  'PreviousLegInbound',
  'PreviousLegDepDelay',
  'PreviousLegArrDelay',
  'PreviousLegExcess',
  'AircraftLegsBefore',
  'ScheduledTurn',
  'TurnSlack',
  'OriginGateDelay',
  'DestGateDelay',
  'CarrierOriginGateDelay',
  'SlotGateDelay',
  'ExpectedDepDelay',
  'ExpectedArrDelay',
] as const;

const CONGESTION = [
  'OriginScheduled',
  'OriginDepDelay',
  'OriginHeldShare',
  'OriginDepLateShare',
  'OriginCancelledShare',
  'OriginWaiting',
  'OriginWaitingRatio',
  'OriginExtraWaiting',
  'OriginExtraDepartures',
  'OriginSlow',
  'OriginExcess',
  'OriginInboundExcess',
  'DestScheduled',
  'DestHeldShare',
  'DestArrLateShare',
  'DestCancelledShare',
  'DestWaiting',
  'DestSlow',
  'DestOverdue',
  'DestExcess',
  'CarrierDepLateShare',
  'CarrierCancelledShare',
  'CarrierOriginHeldShare',
  'CarrierOriginDepLateShare',
  'CarrierOriginWaitingRatio',
  'CarrierOriginInboundOverdue',
  'CarrierDestDepLateShare',
  'CarrierDestExcess',
  'CorridorArrLateShare',
  'CorridorExcessPercent',
  'CorridorReturnExcessPercent',
  'HeadingExcessPercent',
  'NetworkHeldShare',
  'NetworkArrLateShare',
] as const;

const HISTORY = [
  'RouteArrLateShare',
  'RouteExcess',
  'RouteSpread',
  'SlotDepDelay',
  'SlotHeldShare',
  'SlotArrLateShare',
  'ScheduledDuration',
  'SchedulePadding',
  'ExpectedEnRouteDelay',
] as const;

const ALL = [...AIRCRAFT, ...CONGESTION, ...HISTORY] as const;
export type LiveColumn = (typeof ALL)[number];

/** The live columns, in the order of `Scored.live` and of the last fields of `schemas/scored.avsc`. */
export const LIVE_COLUMNS: readonly string[] = ALL;

/** The live columns that depend on the tail number. */
export const AIRCRAFT_COLUMNS: readonly string[] = AIRCRAFT;

/** Each column's place in a row. */
export const At = Object.fromEntries(ALL.map((name, i) => [name, i])) as Readonly<Record<LiveColumn, number>>;
