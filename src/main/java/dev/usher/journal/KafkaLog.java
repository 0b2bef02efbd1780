package dev.usher.journal;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.StringSerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The journal as a Kafka topic, keyed by playback or identity. Kafka holds the entries; the database holds how far each
 * partition has been applied, so that a position commits with its effects. What is appended as part of a transaction, such
 * as an imported row, is in the journal's table, which is read beside the topic.
 */
public final class KafkaLog implements Log {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaLog.class);
    private static final int PARTITIONS = 12;
    private static final int OFFSETS_PATIENCE_MS = 2_000;

    private final Database database;
    private final KafkaSettings settings;
    private final Heartbeats heartbeats;
    private final Clock clock;
    private final Admin admin;
    private final KafkaProducer<String, String> producer;
    private final TableLog table;

    public KafkaLog(Database database, KafkaSettings settings, Heartbeats heartbeats, Clock clock) {
        this.heartbeats = heartbeats;
        this.database = database;
        this.settings = settings;
        this.table = new TableLog(database);
        this.clock = clock;
        try {
            admin = Admin.create(settings.admin());
        } catch (KafkaException e) {
            throw unusable(e);
        }
        try {
            requireSameName();
            register(topic());
            producer = new KafkaProducer<>(settings.producer(), new StringSerializer(), new StringSerializer());
        } catch (KafkaException | BadInput e) {
            admin.close(Duration.ZERO);
            throw e instanceof KafkaException failure ? unusable(failure) : e;
        }
    }

    private BadInput unusable(KafkaException failure) {
        return new BadInput(
                "--kafka",
                "cannot be used (" + settings + "): "
                        + requireNonNullElse(failure.getCause(), failure).getMessage());
    }

    /** One node with another name would have the rest lose their positions, and apply the whole topic again. */
    private void requireSameName() {
        database.read(tx -> tx.first(
                        "SELECT topic FROM journal_partition WHERE topic <> ? LIMIT 1",
                        row -> row.text("topic"),
                        settings.topic()))
                .ifPresent(name -> {
                    throw new BadInput(
                            "--kafka-topic",
                            "is " + settings.topic() + ", but this database's journal is the topic " + name + ".");
                });
    }

    /** Creates it if need be, with the brokers' default replication. Compaction would keep one entry for each key. */
    private TopicDescription topic() {
        for (int tries = 0; ; tries++) {
            try {
                return requireNonNull(
                        result(admin.describeTopics(List.of(settings.topic())).allTopicNames())
                                .get(settings.topic()));
            } catch (UnknownTopicOrPartitionException e) {
                if (tries == 100) {
                    throw e;
                }
            }
            try {
                result(admin.createTopics(
                                List.of(new NewTopic(settings.topic(), Optional.of(PARTITIONS), Optional.empty())
                                        .configs(Map.of(
                                                TopicConfig.CLEANUP_POLICY_CONFIG,
                                                TopicConfig.CLEANUP_POLICY_DELETE,
                                                TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
                                                String.valueOf(KafkaSettings.LARGEST_ENTRY_BYTES)))))
                        .all());
            } catch (TopicExistsException e) {
                LOG.debug("The topic exists, and the brokers have yet to learn of it");
            }
        }
    }

    /** Positions in a topic of the same name that was since deleted mean nothing in this one. */
    private void register(TopicDescription topic) {
        String id = topic.topicId().toString();
        database.run(tx -> {
            if (tx.update("DELETE FROM journal_partition WHERE topic_id <> ?", id) > 0) {
                LOG.warn(
                        "The topic {} is not the one that this database last read, so it is read from its start",
                        settings);
            }
            topic.partitions()
                    .forEach(partition ->
                            addPartition(tx, partition.partition(), settings.topic(), id, clock.instant()));
        });
    }

    static void addPartition(Tx tx, int number, String topic, String topicId, Instant now) {
        tx.update(
                "INSERT INTO journal_partition (number, topic, topic_id, epoch, applied, resume, through_at) VALUES (?, ?, ?, 0, 0, 0, ?) ON CONFLICT DO NOTHING",
                number,
                topic,
                topicId,
                now);
    }

    @Override
    public Mark write(List<Entry> entries) {
        if (entries.isEmpty()) {
            return end();
        }
        try {
            // Fails once if there are no brokers, where each send would wait its turn to fail.
            producer.partitionsFor(settings.topic());
            List<Future<RecordMetadata>> sent = entries.stream()
                    .map(entry -> producer.send(new ProducerRecord<>(
                            settings.topic(),
                            entry.key(),
                            entry.kind() + " " + entry.receivedAt().toEpochMilli() + " " + entry.body())))
                    .toList();
            producer.flush();
            return new Mark(sent.stream()
                    .map(KafkaLog::result)
                    .collect(Collectors.toMap(RecordMetadata::partition, RecordMetadata::offset, Math::max)));
        } catch (KafkaException e) {
            throw unavailable(e);
        }
    }

    /** A record that Usher did not write becomes an entry that cannot be applied, and so is quarantined. */
    static Entry entry(ConsumerRecord<String, String> record) {
        String key = requireNonNullElse(record.key(), "");
        String value = requireNonNullElse(record.value(), "");
        String[] parts = value.split(" ", 3);
        try {
            return new Entry(
                    Entry.Kind.valueOf(parts[0]), key, Instant.ofEpochMilli(Long.parseLong(parts[1])), parts[2]);
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            return new Entry(
                    Entry.Kind.EVENT, key, Instant.ofEpochMilli(record.timestamp()), "Not a journal entry: " + value);
        }
    }

    private static Problem unavailable(KafkaException failure) {
        LOG.error("Kafka is unavailable: {}", failure.getMessage());
        return new Problem(
                503, "The journal in Kafka is unavailable, so this may not be stored. Send it again shortly.");
    }

    @Override
    public Mark end() {
        Map<TopicPartition, OffsetSpec> latest = database.read(KafkaLog::applied).keySet().stream()
                .collect(Collectors.toMap(
                        number -> new TopicPartition(settings.topic(), number), number -> OffsetSpec.latest()));
        try {
            Map<Integer, Long> ends = new HashMap<>(table.end().positions());
            ends.putAll(result(admin.listOffsets(latest, new ListOffsetsOptions().timeoutMs(OFFSETS_PATIENCE_MS))
                            .all())
                    .entrySet()
                    .stream()
                    .collect(Collectors.toMap(
                            end -> end.getKey().partition(),
                            end -> end.getValue().offset() - 1)));
            return new Mark(ends);
        } catch (KafkaException e) {
            throw unavailable(e);
        }
    }

    @Override
    public Map<Integer, Long> firstUnapplied(Tx tx) {
        Map<Integer, Long> positions = applied(tx);
        positions.putAll(table.firstUnapplied(tx));
        return positions;
    }

    static Map<Integer, Long> applied(Tx tx) {
        Map<Integer, Long> positions = new HashMap<>();
        tx.each(
                "SELECT number, applied FROM journal_partition",
                row -> positions.put(row.integer("number"), row.number("applied")));
        return positions;
    }

    @Override
    public long unprocessed() {
        long inTable = table.unprocessed();
        Mark end = end();
        return inTable
                + database.read(KafkaLog::applied).entrySet().stream()
                        .mapToLong(first ->
                                Math.max(0, end.positions().getOrDefault(first.getKey(), -1L) + 1 - first.getValue()))
                        .sum();
    }

    /** Holding a backlog is what Kafka is for. */
    @Override
    public boolean isFull() {
        return false;
    }

    @Override
    public Optional<Instant> readUpTo(Tx tx) {
        return Optional.of(Instant.ofEpochMilli(tx.number("SELECT min(through_at) FROM journal_partition")));
    }

    @Override
    public Reader reader() {
        return new TableBeside(table, new KafkaReader(database, settings, heartbeats, clock));
    }

    private static <T> T result(Future<T> future) {
        try {
            return future.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new KafkaException(e);
        }
    }

    @Override
    public void close() {

        producer.close(Duration.ofSeconds(5));
        admin.close(Duration.ZERO);
    }
}
