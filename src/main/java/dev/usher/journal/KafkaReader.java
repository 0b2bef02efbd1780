package dev.usher.journal;

import static java.util.Objects.requireNonNull;

import dev.usher.db.Database;
import dev.usher.db.Overtaken;
import dev.usher.db.Tx;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the partitions that the consumer group gives this node. Kafka only shares the work out. What makes it safe is the
 * epoch that a reader raises when it takes a partition, and must still match in each transaction.
 */
final class KafkaReader implements Reader, ConsumerRebalanceListener {
    private static final Logger LOG = LoggerFactory.getLogger(KafkaReader.class);
    private static final long PROGRESS_EVERY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Database database;
    private final String topic;
    private final Heartbeats heartbeats;
    private final Clock clock;
    private final KafkaConsumer<String, String> consumer;
    private final Map<Integer, Partition> claimed = new HashMap<>();
    private boolean unsettled;
    private long progressSavedAt = System.nanoTime();

    KafkaReader(Database database, KafkaSettings settings, Heartbeats heartbeats, Clock clock) {
        this.database = database;
        this.topic = settings.topic();
        this.heartbeats = heartbeats;
        this.clock = clock;
        consumer = new KafkaConsumer<>(settings.consumer(), new StringDeserializer(), new StringDeserializer());
        consumer.subscribe(List.of(topic), this);
    }

    @Override
    public List<Placed> poll(Duration patience) {
        if (unsettled) {
            claimed.clear();
        }
        unsettled = true;
        Instant now = clock.instant();
        ConsumerRecords<String, String> records = consumer.poll(patience);
        List<Placed> due = new ArrayList<>();
        for (Partition partition : claimed.values()) {
            TopicPartition name = new TopicPartition(topic, partition.number);
            due.addAll(partition.take(placed(partition, records.records(name)), now));
            if (consumer.currentLag(name).orElse(1) == 0) {
                partition.caughtUpAt(now);
            }
        }
        claimTheRest();
        return due;
    }

    private static List<Placed> placed(Partition partition, List<ConsumerRecord<String, String>> records) {
        if (!records.isEmpty() && records.get(0).offset() > partition.next()) {
            LOG.error(
                    "Kafka has deleted {} entries of partition {} that were never applied. Raise the topic's retention.",
                    records.get(0).offset() - partition.next(),
                    partition.number);
        }
        return records.stream()
                .map(record -> new Placed(record.partition(), record.offset(), KafkaLog.entry(record)))
                .toList();
    }

    /** Whatever was read of a partition before this is dropped, and read again from its stored position. */
    private void claimTheRest() {
        List<TopicPartition> unclaimed = consumer.assignment().stream()
                .filter(name -> !claimed.containsKey(name.partition()))
                .toList();
        if (unclaimed.isEmpty()) {
            return;
        }
        // Read before the ends, which another reader may go on to pass.
        Map<Integer, Long> applied = database.read(KafkaLog::applied);
        Map<TopicPartition, Long> ends = endsOf(unclaimed);
        if (ends.isEmpty()) {
            return;
        }
        List<Partition> taken = database.write(tx -> {
            ends.forEach((name, end) -> rewind(tx, name.partition(), applied.getOrDefault(name.partition(), 0L), end));
            return unclaimed.stream().map(name -> claim(tx, name.partition())).toList();
        });
        for (Partition partition : taken) {
            consumer.seek(new TopicPartition(topic, partition.number), partition.next());
            claimed.put(partition.number, partition);
        }
    }

    /** Empty for a node that is cut off from Kafka, which still believes in its old assignment and would keep taking it back. */
    private Map<TopicPartition, Long> endsOf(List<TopicPartition> partitions) {
        try {
            return consumer.endOffsets(partitions, Duration.ofSeconds(1));
        } catch (TimeoutException e) {
            return Map.of();
        }
    }

    /** A broker that has lost the end of its log gives the same positions to new entries, which would pass for applied. */
    private static void rewind(Tx tx, int number, long applied, long end) {
        if (applied > end
                && tx.update(
                                "UPDATE journal_partition SET applied = ?, resume = least(resume, ?) WHERE number = ? AND applied = ?",
                                end,
                                end,
                                number,
                                applied)
                        > 0) {
            LOG.error(
                    "Kafka has lost the end of partition {}: it ends at {}, and {} entries were applied. Entries acknowledged"
                            + " around that failure may be lost. Give the topic 3 replicas and min.insync.replicas=2.",
                    number,
                    end,
                    applied);
        }
    }

    private Partition claim(Tx tx, int number) {
        KafkaLog.addPartition(
                tx,
                number,
                topic,
                tx.first("SELECT topic_id FROM journal_partition LIMIT 1", row -> row.text("topic_id"))
                        .orElseThrow(),
                clock.instant());
        return tx.first(
                        "UPDATE journal_partition SET epoch = epoch + 1 WHERE number = ? RETURNING *",
                        row -> new Partition(
                                number,
                                row.number("epoch"),
                                row.number("applied"),
                                row.number("resume"),
                                row.instant("through_at"),
                                heartbeats),
                        number)
                .orElseThrow();
    }

    @Override
    public void consume(Tx tx, List<Placed> entries) {
        // In the order of their numbers, as progress is saved, so that two nodes never lock rows crosswise.
        entries.stream()
                .collect(Collectors.toMap(Placed::partition, placed -> placed.position() + 1, Math::max, TreeMap::new))
                .forEach((number, position) -> {
                    if (tx.update(
                                    "UPDATE journal_partition SET applied = CASE WHEN applied < ? THEN ? ELSE applied END WHERE number = ? AND epoch = ?",
                                    position,
                                    position,
                                    number,
                                    requireNonNull(claimed.get(number)).epoch)
                            == 0) {
                        throw new Overtaken("Partition " + number);
                    }
                });
    }

    @Override
    public void settle() {
        if (!claimed.isEmpty() && System.nanoTime() - progressSavedAt > PROGRESS_EVERY_NANOS) {
            database.<List<Integer>>writeAlongside(tx -> claimed.values().stream()
                            .sorted(Comparator.comparingInt(partition -> partition.number))
                            .filter(partition -> !saveProgress(tx, partition))
                            .map(partition -> partition.number)
                            .toList())
                    .forEach(claimed::remove);
            progressSavedAt = System.nanoTime();
        }
        unsettled = false;
    }

    private static boolean saveProgress(Tx tx, Partition partition) {
        return tx.update(
                        "UPDATE journal_partition SET applied = ?, resume = ?, through_at = ? WHERE number = ? AND epoch = ?",
                        partition.appliedOnceAt(partition.next()),
                        partition.resume(),
                        partition.through(),
                        partition.number,
                        partition.epoch)
                > 0;
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        partitions.forEach(name -> claimed.remove(name.partition()));
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        onPartitionsRevoked(partitions);
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(2)));
    }
}
