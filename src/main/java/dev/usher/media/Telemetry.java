package dev.usher.media;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.TreeMap;

/** How often an OpenAVT player sent each action, and the metrics that it worked out itself. */
@Stored
final class Telemetry {
    private static final int MAX_NAMES = 64;

    private Map<String, Integer> actions = new TreeMap<>();
    private Map<String, Double> metrics = new TreeMap<>();

    void add(PlayerEvent.Status status) {
        if (actions.size() < MAX_NAMES || actions.containsKey(status.action())) {
            actions.merge(status.action(), 1, Integer::sum);
        }
        status.metrics().forEach((name, value) -> {
            if (metrics.size() < MAX_NAMES || metrics.containsKey(name)) {
                metrics.merge(name, value, (before, now) -> PlayerEvent.Status.combine(name, before, now));
            }
        });
    }

    void write(ObjectNode reporting) {
        ObjectNode openAvt = reporting.putObject(Reporting.OPEN_AVT);
        actions.forEach(openAvt.putObject("actions")::put);
        metrics.forEach(openAvt.putObject("metrics")::put);
    }
}
