import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * groundstop's enrich in Kafka Streams. A flight needs two airports, so weather goes into a global store, which Streams
 * fills before the first flight. That spares a repartition topic.
 *
 * <p>Arguments: broker, prefix, schema folder, id of the output schema, flights to wait for, threads, state folder.
 */
public class Enrich {
  static final String STORE = "airport-hours";
  static final long HOUR = 3_600_000;
  static final int HEADER_BYTES = 5;
  static final int FIRST_READING = 3;
  static final int READINGS = 9;
  /** Visibility, wind speed and altimeter. */
  static final int[] TRENDS = {0, 4, 5};

  static String windowKey(Object airport, long hour) {
    return airport + "/" + hour;
  }

  /** A window holds a sum and a count for each reading. */
  static class SumByAirportHour extends ContextualProcessor<byte[], GenericRecord, Void, Void> {
    static final int SLOT = Double.BYTES + Short.BYTES;
    KeyValueStore<String, byte[]> windows;

    static Double mean(byte[] window, int reading) {
      if (window == null) return null;
      ByteBuffer slots = ByteBuffer.wrap(window);
      short count = slots.getShort(reading * SLOT + Double.BYTES);
      return count == 0 ? null : slots.getDouble(reading * SLOT) / count;
    }

    @Override
    public void init(ProcessorContext<Void, Void> context) {
      windows = context.getStateStore(STORE);
    }

    @Override
    public void process(Record<byte[], GenericRecord> record) {
      GenericRecord observation = record.value();
      String key = windowKey(observation.get("Airport"), Math.floorDiv((long) observation.get("Time") - 1, HOUR) + 1);
      byte[] earlier = windows.get(key);
      ByteBuffer slots = ByteBuffer.wrap(earlier == null ? new byte[READINGS * SLOT] : earlier.clone());
      for (int reading = 0, at = 0; reading < READINGS; reading++, at += SLOT) {
        if (!(observation.get(FIRST_READING + reading) instanceof Double value)) continue;
        slots.putDouble(at, slots.getDouble(at) + value);
        slots.putShort(at + Double.BYTES, (short) (slots.getShort(at + Double.BYTES) + 1));
      }
      windows.put(key, slots.array());
    }
  }

  static class AttachWeather extends ContextualProcessor<byte[], GenericRecord, byte[], GenericRecord> {
    final Schema schema;
    final CountDownLatch flightsLeft;
    KeyValueStore<String, byte[]> windows;

    AttachWeather(Schema schema, CountDownLatch flightsLeft) {
      this.schema = schema;
      this.flightsLeft = flightsLeft;
    }

    @Override
    public void init(ProcessorContext<byte[], GenericRecord> context) {
      super.init(context);
      windows = context.getStateStore(STORE);
    }

    @Override
    public void process(Record<byte[], GenericRecord> record) {
      GenericRecord flight = record.value();
      GenericRecord enriched = new GenericData.Record(schema);
      for (Schema.Field field : flight.getSchema().getFields()) enriched.put(field.pos(), flight.get(field.pos()));
      long lastHour = Math.floorDiv((long) flight.get("ScheduledDeparture"), HOUR);
      attach(enriched, schema.getField("WeatherHourOrigin").pos(), flight.get("Origin"), lastHour);
      attach(enriched, schema.getField("WeatherHourDest").pos(), flight.get("Dest"), lastHour);
      enriched.put("Late", false);
      context().forward(record.withValue(enriched));
      flightsLeft.countDown();
    }

    void attach(GenericRecord enriched, int field, Object airport, long lastHour) {
      for (long hour = lastHour; hour > lastHour - 3; hour--) {
        byte[] window = windows.get(windowKey(airport, hour));
        if (window == null) continue;
        byte[] earlier = windows.get(windowKey(airport, hour - 3));
        enriched.put(field++, hour * HOUR);
        for (int reading = 0; reading < READINGS; reading++) enriched.put(field++, SumByAirportHour.mean(window, reading));
        for (int reading : TRENDS) {
          Double now = SumByAirportHour.mean(window, reading);
          Double before = SumByAirportHour.mean(earlier, reading);
          enriched.put(field++, now == null || before == null ? null : (Double) (now - before));
        }
        return;
      }
    }
  }

  // Confluent's serdes are not on Maven Central. These write the same bytes, and spare the look-ups in the registry.
  static Deserializer<GenericRecord> deserializer(Schema schema) {
    ThreadLocal<GenericDatumReader<GenericRecord>> readers = ThreadLocal.withInitial(() -> new GenericDatumReader<>(schema));
    return (topic, bytes) -> {
      try {
        return readers.get().read(null, DecoderFactory.get().binaryDecoder(bytes, HEADER_BYTES, bytes.length - HEADER_BYTES, null));
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    };
  }

  static Serializer<GenericRecord> serializer(Schema schema, int id) {
    byte[] header = ByteBuffer.allocate(HEADER_BYTES).put((byte) 0).putInt(id).array();
    GenericDatumWriter<GenericRecord> writer = new GenericDatumWriter<>(schema);
    ThreadLocal<BinaryEncoder> encoders = new ThreadLocal<>();
    return (topic, record) -> {
      try {
        ByteArrayOutputStream out = new ByteArrayOutputStream(320);
        out.write(header);
        BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(out, encoders.get());
        encoders.set(encoder);
        writer.write(record, encoder);
        encoder.flush();
        return out.toByteArray();
      } catch (IOException error) {
        throw new UncheckedIOException(error);
      }
    };
  }

  static Schema schema(String folder, String name) throws IOException {
    return new Schema.Parser().parse(new File(folder, name + ".avsc"));
  }

  public static void main(String[] args) throws Exception {
    String prefix = args[1];
    Schema enriched = schema(args[2], "enriched");
    CountDownLatch flightsLeft = new CountDownLatch(Integer.parseInt(args[4]));
    var keys = Serdes.ByteArray();
    StreamPartitioner<byte[], GenericRecord> byOrigin = (topic, key, flight, partitions) -> {
      int hash = Utils.murmur2(flight.get("Origin").toString().getBytes(StandardCharsets.UTF_8));
      return Optional.of(Set.of(Utils.toPositive(hash) % partitions));
    };

    Topology topology = new Topology()
        .addGlobalStore(
            Stores.keyValueStoreBuilder(Stores.inMemoryKeyValueStore(STORE), Serdes.String(), Serdes.ByteArray()).withLoggingDisabled(),
            "weather", keys.deserializer(), deserializer(schema(args[2], "observation")), prefix + "weather",
            "sum", SumByAirportHour::new)
        .addSource("flights", keys.deserializer(), deserializer(schema(args[2], "flight")), prefix + "flights")
        .addProcessor("attach", () -> new AttachWeather(enriched, flightsLeft), "flights")
        .addSink("enriched", prefix + "peer-enriched", keys.serializer(), serializer(enriched, Integer.parseInt(args[3])), byOrigin, "attach");

    Properties settings = new Properties();
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, prefix + "peer");
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, args[5]);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, args[6]);
    // For throughput: fewer transactions, and larger batches both ways.
    settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 1000);
    settings.put(StreamsConfig.producerPrefix("batch.size"), 256 * 1024);
    settings.put(StreamsConfig.consumerPrefix("max.poll.records"), 10_000);
    // A second thread that joins the group late would otherwise wait three seconds for the first to hear of it.
    settings.put(StreamsConfig.consumerPrefix("heartbeat.interval.ms"), 200);

    // Closing commits the last transaction.
    try (KafkaStreams streams = new KafkaStreams(topology, settings)) {
      streams.setUncaughtExceptionHandler(error -> {
        error.printStackTrace();
        Runtime.getRuntime().halt(1);
        return null;
      });
      streams.start();
      flightsLeft.await();
    }
  }
}
