import { plainCodec } from '../avro/codec.js';
import type { Codec } from '../avro/codec.js';
import type { Topic } from '../avro/topic.js';
import { isoTime } from '../time/isoTime.js';
import { departureCodec, enrichedCodec, flightCodec, observationCodec, outcomeCodec, scoredCodec } from './codecs.js';
import type { DeadLetter, Departure, Enriched, Flight, ModelPart, Observation, Outcome, Scored } from './types.js';

/** A topic whose records have a place in event time. */
export interface EventTopic<T> extends Topic<T> {
  /** A flight's time is its score time, `lead` before it is due to leave. */
  timeOf(record: T, lead: number): number;
}

function flightTopic<T>(name: string, codec: Codec<T>, flightOf: (record: T) => Flight): EventTopic<T> {
  return {
    name,
    codec,
    partitions: 'shared',
    cleanup: 'compact',
    keyOf: (record) => flightOf(record).FlightId,
    partitionKeyOf: (record) => flightOf(record).Origin,
    timeOf: (record, lead) => flightOf(record).ScheduledDeparture - lead,
  };
}

function movementTopic<T extends Departure | Outcome>(name: string, codec: Codec<T>): EventTopic<T> {
  return {
    name,
    codec,
    partitions: 'shared',
    cleanup: 'compact',
    keyOf: (record) => record.FlightId,
    partitionKeyOf: (record) => record.Origin,
    timeOf: (record) => record.Time,
  };
}

export const flights = flightTopic<Flight>('flights', flightCodec, (flight) => flight);
export const enriched = flightTopic<Enriched>('enriched', enrichedCodec, ({ flight }) => flight);
export const scored = flightTopic<Scored>('scored', scoredCodec, (record) => record.enriched.flight);
export const departures = movementTopic<Departure>('departures', departureCodec);
export const outcomes = movementTopic<Outcome>('outcomes', outcomeCodec);

export const weather: EventTopic<Observation> = {
  name: 'weather',
  codec: observationCodec,
  partitions: 'shared',
  cleanup: 'compact',
  keyOf: ({ Airport, Station, Time }) => `${Airport}/${Station}/${isoTime(Time)}`,
  partitionKeyOf: ({ Airport }) => Airport,
  timeOf: ({ Time }) => Time,
};

export const models: Topic<ModelPart> = {
  name: 'models',
  codec: plainCodec('model'),
  partitions: 'one',
  cleanup: 'compact',
  churns: true,
  keyOf: ({ Name, Part }) => (Part === 0 ? Name : `${Name}#${Part}`),
};

export const deadLetters: Topic<DeadLetter> = {
  name: 'dead-letters',
  codec: plainCodec('dead-letter'),
  partitions: 'one',
  cleanup: 'delete',
  keyOf: ({ Source }) => Source,
};

/** The topics that producers write, and that cuts measure. */
export const INPUT_TOPICS: readonly EventTopic<unknown>[] = [flights, departures, outcomes, weather];

export const DATA_TOPICS: readonly Topic<unknown>[] = [...INPUT_TOPICS, enriched, scored, models, deadLetters];
