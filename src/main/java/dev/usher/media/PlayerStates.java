package dev.usher.media;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.Map;

/** How often, and for how long, the player was in states such as fullscreen or mute. */
@Stored
final class PlayerStates {
    private static final int MAX_STATES = 10;

    private Map<String, State> byName = new LinkedHashMap<>();

    private record State(boolean on, int count, long ms) {}

    void elapse(long ms) {
        byName.replaceAll((name, state) -> state.on() ? new State(true, state.count(), state.ms() + ms) : state);
    }

    void update(JsonNode details) {
        details.path("statesEnd")
                .forEach(item -> byName.computeIfPresent(
                        name(item), (name, state) -> new State(false, state.count(), state.ms())));
        details.path("statesStart").forEach(item -> start(name(item)));
    }

    private void start(String name) {
        State state = byName.getOrDefault(name, new State(false, 0, 0));
        if (!state.on() && (byName.size() < MAX_STATES || byName.containsKey(name))) {
            byName.put(name, new State(true, state.count() + 1, state.ms()));
        }
    }

    /** Adobe's SDKs spell it both ways. */
    private static String name(JsonNode item) {
        String name = item.path("name").asText();
        return name.equals("fullScreen") ? "fullscreen" : name;
    }

    void write(ObjectNode reporting) {
        byName.forEach((name, state) -> reporting
                .withArrayProperty("states")
                .addObject()
                .put("name", name)
                .put("isSet", true)
                .put("count", state.count())
                .put("time", Milestone.seconds(state.ms())));
    }
}
