/** What a flight file can tell, by the names that `--column` takes. */
export const FIELDS = [
  'FlightId',
  'Date',
  'Year',
  'Month',
  'DayOfMonth',
  'Carrier',
  'FlightNumber',
  'TailNumber',
  'Origin',
  'Dest',
  'ScheduledDeparture',
  'ScheduledArrival',
  'ScheduledElapsed',
  'Distance',
  'DepTime',
  'DepDelay',
  'DepDelayClipped',
  'ArrTime',
  'ArrDelay',
  'ArrDelayClipped',
  'ArrDel15',
  'Cancelled',
  'Diverted',
] as const;

export type Field = (typeof FIELDS)[number];

export interface Dialect {
  readonly name: string;
  /** Each field's headers, best first, with spaces between. Case and punctuation do not count. */
  readonly headers: Readonly<Partial<Record<Field, string>>>;
}

/** A file is named after the dialect that it fits best, and may borrow headers from the others. */
// prettier-ignore
export const DIALECTS: readonly Dialect[] = [
  {
    name: 'BTS field picker',
    headers: {
      Date: 'FL_DATE', Year: 'YEAR', Month: 'MONTH', DayOfMonth: 'DAY_OF_MONTH',
      Carrier: 'OP_UNIQUE_CARRIER UNIQUE_CARRIER OP_CARRIER CARRIER MKT_UNIQUE_CARRIER OP_CARRIER_AIRLINE_ID AIRLINE_ID',
      FlightNumber: 'OP_CARRIER_FL_NUM FL_NUM MKT_CARRIER_FL_NUM', TailNumber: 'TAIL_NUM',
      Origin: 'ORIGIN ORIGIN_AIRPORT_ID ORIGIN_AIRPORT_SEQ_ID', Dest: 'DEST DEST_AIRPORT_ID DEST_AIRPORT_SEQ_ID',
      ScheduledDeparture: 'CRS_DEP_TIME', ScheduledArrival: 'CRS_ARR_TIME', ScheduledElapsed: 'CRS_ELAPSED_TIME',
      DepTime: 'DEP_TIME', DepDelay: 'DEP_DELAY', DepDelayClipped: 'DEP_DELAY_NEW',
      ArrTime: 'ARR_TIME', ArrDelay: 'ARR_DELAY', ArrDelayClipped: 'ARR_DELAY_NEW', ArrDel15: 'ARR_DEL15',
      Cancelled: 'CANCELLED', Diverted: 'DIVERTED', Distance: 'DISTANCE',
    },
  },
  {
    name: 'ASA Data Expo',
    headers: {
      Year: 'Year', Month: 'Month', DayOfMonth: 'DayofMonth',
      Carrier: 'UniqueCarrier', FlightNumber: 'FlightNum', TailNumber: 'TailNum', Origin: 'Origin', Dest: 'Dest',
      ScheduledDeparture: 'CRSDepTime', ScheduledArrival: 'CRSArrTime', ScheduledElapsed: 'CRSElapsedTime',
      DepTime: 'DepTime', DepDelay: 'DepDelay', ArrTime: 'ArrTime', ArrDelay: 'ArrDelay',
      Cancelled: 'Cancelled', Diverted: 'Diverted', Distance: 'Distance',
    },
  },
  {
    name: 'BTS pre-zipped',
    headers: {
      Date: 'FlightDate', Year: 'Year', Month: 'Month', DayOfMonth: 'DayofMonth',
      Carrier: 'Reporting_Airline Operating_Airline IATA_CODE_Reporting_Airline UniqueCarrier',
      FlightNumber: 'Flight_Number_Reporting_Airline Flight_Number_Operating_Airline FlightNum',
      TailNumber: 'Tail_Number TailNum', Origin: 'Origin OriginAirportID', Dest: 'Dest DestAirportID',
      ScheduledDeparture: 'CRSDepTime', ScheduledArrival: 'CRSArrTime', ScheduledElapsed: 'CRSElapsedTime',
      DepTime: 'DepTime', DepDelay: 'DepDelay', DepDelayClipped: 'DepDelayMinutes',
      ArrTime: 'ArrTime', ArrDelay: 'ArrDelay', ArrDelayClipped: 'ArrDelayMinutes', ArrDel15: 'ArrDel15',
      Cancelled: 'Cancelled', Diverted: 'Diverted', Distance: 'Distance',
    },
  },
  {
    name: 'Kaggle 2015',
    headers: {
      Year: 'YEAR', Month: 'MONTH', DayOfMonth: 'DAY',
      Carrier: 'AIRLINE_CODE AIRLINE', FlightNumber: 'FLIGHT_NUMBER FL_NUMBER', TailNumber: 'TAIL_NUMBER',
      Origin: 'ORIGIN_AIRPORT', Dest: 'DESTINATION_AIRPORT',
      ScheduledDeparture: 'SCHEDULED_DEPARTURE', ScheduledArrival: 'SCHEDULED_ARRIVAL', ScheduledElapsed: 'SCHEDULED_TIME',
      DepTime: 'DEPARTURE_TIME', DepDelay: 'DEPARTURE_DELAY', ArrTime: 'ARRIVAL_TIME', ArrDelay: 'ARRIVAL_DELAY',
      Cancelled: 'CANCELLED', Diverted: 'DIVERTED', Distance: 'DISTANCE',
    },
  },
  {
    name: 'nycflights',
    headers: {
      Year: 'year', Month: 'month', DayOfMonth: 'day',
      Carrier: 'carrier', FlightNumber: 'flight', TailNumber: 'tailnum', Origin: 'origin', Dest: 'dest',
      ScheduledDeparture: 'sched_dep_time', ScheduledArrival: 'sched_arr_time',
      DepTime: 'dep_time', DepDelay: 'dep_delay', ArrTime: 'arr_time', ArrDelay: 'arr_delay', Distance: 'distance',
    },
  },
  {
    name: 'groundstop',
    headers: Object.fromEntries(FIELDS.map((field) => [field, field])),
  },
];
