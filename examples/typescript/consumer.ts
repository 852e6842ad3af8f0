// Prints each scored flight as a line of JSON, from the start of the topic, until Ctrl-C.
import {
  AvroDeserializer,
  SchemaRegistryClient,
  SerdeType,
  SubjectNameStrategyType,
} from '@confluentinc/schemaregistry';
import { Kafka, logLevel } from 'kafkajs';

/** The fields used here. `schemas/scored.avsc` has them all. */
interface Scored {
  FlightId: string;
  Probability: number;
  Model: string;
}

const {
  GROUNDSTOP_BROKERS: brokers,
  GROUNDSTOP_REGISTRY: url,
  GROUNDSTOP_PREFIX: prefix = 'groundstop.',
} = process.env;
if (!brokers || !url) throw new Error('Set GROUNDSTOP_BROKERS and GROUNDSTOP_REGISTRY.');

const decoder = new AvroDeserializer(new SchemaRegistryClient({ baseURLs: [url] }), SerdeType.VALUE, {
  subjectNameStrategyType: SubjectNameStrategyType.TOPIC,
});
const kafka = new Kafka({ brokers: brokers.split(','), logLevel: logLevel.ERROR });
// kafkajs reads committed records only, unless told otherwise.
const consumer = kafka.consumer({ groupId: `${prefix}typescript-example`, maxWaitTimeInMs: 1000 });

await consumer.connect();
await consumer.subscribe({ topic: `${prefix}scored`, fromBeginning: true });
process.once('SIGINT', () => void consumer.disconnect());

await consumer.run({
  eachMessage: async ({ topic, message }) => {
    if (!message.value) return;
    const { FlightId, Probability, Model } = (await decoder.deserialize(topic, message.value)) as Scored;
    console.log(JSON.stringify({ FlightId, Probability, Model }));
  },
});
