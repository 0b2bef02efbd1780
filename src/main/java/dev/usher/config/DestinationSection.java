package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.destination.Bundles;
import dev.usher.destination.Destination;
import dev.usher.destination.Destinations;
import dev.usher.json.Fields;
import dev.usher.outbound.Redactor;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Destinations, each in one file with the documents that it names, as the ready-made ones are. */
record DestinationSection(Destinations destinations, Bundles bundles) implements Section {
    @Override
    public Map<String, String> names() {
        return destinations.all().stream().collect(Collectors.toMap(Destination::id, Destination::name));
    }

    @Override
    public ObjectNode read(String id) {
        return bundles.read(id);
    }

    @Override
    public ObjectNode shown(String id) {
        return Bundles.masked(read(id));
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        bundles.put(id, file);
    }

    @Override
    public List<String> warnings(String id) {
        Destination destination = destinations.find(id).orElseThrow();
        return destination.lint().stream()
                .map(new Redactor(destination.secrets())::mask)
                .toList();
    }
}
