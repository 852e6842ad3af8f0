"""Prints each scored flight as a line of JSON, from the start of the topic, until Ctrl-C."""

import json
import os

from confluent_kafka import Consumer, KafkaException
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroDeserializer
from confluent_kafka.serialization import MessageField, SerializationContext

prefix = os.environ.get("GROUNDSTOP_PREFIX", "groundstop.")
topic = prefix + "scored"
registry = SchemaRegistryClient({"url": os.environ["GROUNDSTOP_REGISTRY"]})
decode = AvroDeserializer(registry, conf={"subject.name.strategy.type": "TOPIC"})
consumer = Consumer(
    {
        "bootstrap.servers": os.environ["GROUNDSTOP_BROKERS"],
        "group.id": prefix + "python-example",
        "auto.offset.reset": "earliest",
        # Otherwise a score from a transaction that was rolled back shows up beside its repeat.
        "isolation.level": "read_committed",
    }
)
consumer.subscribe([topic])

try:
    while True:
        message = consumer.poll(1.0)
        if message is None:
            continue
        if message.error():
            raise KafkaException(message.error())
        flight = decode(message.value(), SerializationContext(topic, MessageField.VALUE))
        print(json.dumps({name: flight[name] for name in ("FlightId", "Probability", "Model")}), flush=True)
except KeyboardInterrupt:
    pass
finally:
    consumer.close()
