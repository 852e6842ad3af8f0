"""Sends flights, departures, outcomes and weather to groundstop, from lines of JSON on standard input:

    {"topic": "weather", "value": {"Airport": "EWR", "Station": "KEWR", "Time": 1357034400000, "Visibility": 2.5}}

Times are milliseconds since 1970 in UTC. Arguments are settings of the producer, such as compression.type=zstd.
"""

import json
import os
import sys
from datetime import datetime, timezone
from functools import cache

from confluent_kafka import Producer
from confluent_kafka.schema_registry import SchemaRegistryClient
from confluent_kafka.schema_registry.avro import AvroSerializer
from confluent_kafka.serialization import MessageField, SerializationContext

prefix = os.environ.get("GROUNDSTOP_PREFIX", "groundstop.")
registry = SchemaRegistryClient({"url": os.environ["GROUNDSTOP_REGISTRY"]})
settings = dict(argument.split("=", 1) for argument in sys.argv[1:])
producer = Producer({"bootstrap.servers": os.environ["GROUNDSTOP_BROKERS"], "enable.idempotence": True, **settings})
failures = []


@cache
def encoder(topic):
    """`groundstop stream` registers the schemas when it starts."""
    schema = registry.get_latest_version(topic + "-value").schema
    return AvroSerializer(registry, schema, conf={"auto.register.schemas": False, "subject.name.strategy.type": "TOPIC"})


def key_of(value):
    if "FlightId" in value:
        return value["FlightId"]
    time = datetime.fromtimestamp(value["Time"] / 1000, timezone.utc)
    return f"{value['Airport']}/{value['Station']}/{time:%Y-%m-%dT%H:%M:%SZ}"


def note_failure(error, _message):
    if error:
        failures.append(error)


for line in sys.stdin:
    record = json.loads(line)
    topic = prefix + record["topic"]
    value = encoder(topic)(record["value"], SerializationContext(topic, MessageField.VALUE))
    producer.produce(topic, key=key_of(record["value"]), value=value, on_delivery=note_failure)
    producer.poll(0)
    while len(producer) > 50_000:
        producer.poll(0.1)

producer.flush()
if failures:
    sys.exit(f"{len(failures)} records were not delivered: {failures[0]}")
