package dev.usher.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.json.BadInput;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.jspecify.annotations.Nullable;

/**
 * How to reach the journal's topic.
 *
 * @param given the user's client properties, such as those for TLS and SASL
 */
public record KafkaSettings(String hosts, String topic, Map<String, Object> given) {
    static final int LARGEST_ENTRY_BYTES = 8 * 1024 * 1024;
    private static final int DEFAULT_LINGER_MS = 5;

    /** @param file a Java properties file, in UTF-8 or, with a byte-order mark, UTF-16 */
    public static KafkaSettings read(String hosts, String topic, @Nullable Path file) {
        Properties properties = new Properties();
        if (file != null) {
            try {
                byte[] bytes = Files.readAllBytes(file);
                boolean utf16 = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe;
                properties.load(new StringReader(
                        new String(bytes, utf16 ? StandardCharsets.UTF_16 : UTF_8).replace("\uFEFF", "")));
            } catch (IOException | IllegalArgumentException e) {
                throw new BadInput("--kafka-properties", "cannot be read: " + e);
            }
        }
        return new KafkaSettings(
                hosts,
                topic,
                properties.stringPropertyNames().stream()
                        .collect(Collectors.toMap(
                                name -> name,
                                name -> properties.getProperty(name).strip())));
    }

    Map<String, Object> admin() {
        return with(
                Map.of(
                        CommonClientConfigs.DEFAULT_API_TIMEOUT_MS_CONFIG,
                        Math.max(15_000, millis(CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, 0)),
                        CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG,
                        5_000),
                Map.of());
    }

    Map<String, Object> producer() {
        // The client refuses to start unless a delivery may take as long as its wait and its request together.
        int request = millis(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, 4_000);
        int delivery = Math.max(5_000, request + millis(ProducerConfig.LINGER_MS_CONFIG, DEFAULT_LINGER_MS));
        return with(
                Map.of(
                        ProducerConfig.MAX_BLOCK_MS_CONFIG,
                        3_000,
                        ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                        request,
                        ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                        delivery,
                        ProducerConfig.BATCH_SIZE_CONFIG,
                        128 * 1024,
                        ProducerConfig.MAX_REQUEST_SIZE_CONFIG,
                        LARGEST_ENTRY_BYTES),
                Map.of(
                        ProducerConfig.ACKS_CONFIG,
                        "all",
                        ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG,
                        true,
                        ProducerConfig.PARTITIONER_IGNORE_KEYS_CONFIG,
                        false));
    }

    Map<String, Object> consumer() {
        Map<String, Object> defaults = new HashMap<>(
                Map.of(ConsumerConfig.GROUP_ID_CONFIG, topic, ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 100));
        // Under the newer group protocol these are the brokers' to set, and the client refuses them.
        if (!"consumer".equalsIgnoreCase(String.valueOf(given.get(ConsumerConfig.GROUP_PROTOCOL_CONFIG)))) {
            defaults.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000);
            defaults.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 1_000);
            defaults.put(
                    ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG, CooperativeStickyAssignor.class.getName());
        }
        return with(
                defaults,
                Map.of(
                        ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
                        false,
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "earliest",
                        ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                        false));
    }

    /** What is not a number is left for the client to refuse by name. */
    private int millis(String name, int fallback) {
        String text = String.valueOf(given.get(name));
        return text.matches("\\d{1,9}") ? Integer.parseInt(text) : fallback;
    }

    /** @param fixed what Usher's promises rest on, which the user's file cannot change */
    private Map<String, Object> with(Map<String, Object> defaults, Map<String, Object> fixed) {
        Map<String, Object> all = new HashMap<>(defaults);
        all.putAll(given);
        all.putAll(fixed);
        all.put(CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG, hosts);
        return all;
    }

    @Override
    public String toString() {
        return topic + " at " + hosts;
    }
}
