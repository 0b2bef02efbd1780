package dev.usher.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.simulator.Simulator;
import dev.usher.simulator.ViewingOptions;
import dev.usher.testkit.Viewer;
import dev.usher.testkit.Viewing;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import java.util.SortedMap;

record KitViewer(Admin admin, SortedMap<String, String> identities) implements Viewer {
    @Override
    public String id(String namespace) {
        return identities.entrySet().stream()
                .filter(identity -> identity.getKey().equalsIgnoreCase(namespace))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "This viewer has no " + namespace + ", only " + identities.keySet() + "."));
    }

    @Override
    public void watch(String titleId, Duration length) {
        viewing(titleId, length).play();
    }

    @Override
    public Viewing viewing(String titleId, Duration length) {
        return new KitViewing(this, titleId, length);
    }

    void play(ViewingOptions options) {
        long before = closedPlaybacks();
        act(() -> admin.simulator.viewing(identities, options));
        admin.await("the playback to close", () -> closedPlaybacks() > before);
    }

    private long closedPlaybacks() {
        try {
            return admin.get(path() + "/events")
                    .path("items")
                    .valueStream()
                    .filter(event -> event.path("eventType").asText().equals("media.sessionComplete"))
                    .count();
        } catch (IllegalArgumentException noProfileYet) {
            return 0;
        }
    }

    @Override
    public void viewPage(String name) {
        act(() -> admin.simulator.pageView(identities, name));
    }

    @Override
    public void send(String xdm) {
        act(() -> admin.simulator.interact(identified(xdm)));
    }

    @Override
    public void set(String attributes) {
        act(() -> admin.post("/admin/v1/records", identified(attributes)));
    }

    private ObjectNode identified(String json) {
        return Simulator.identified(identities)
                .setAll(Fields.of(Json.parse(json)).node());
    }

    private void act(Runnable action) {
        Admin.checked(() -> {
            action.run();
            return this;
        });
        admin.awaitProcessed();
    }

    @Override
    public String trace() {
        return traced().describe();
    }

    Traced traced() {
        try {
            return new Traced(admin.get(path() + "/trace"));
        } catch (IllegalArgumentException noProfile) {
            return new Traced(Json.object().put("summary", noProfile.getMessage()));
        }
    }

    private String path() {
        return "/admin/v1/profiles/" + encoded(identities.firstKey()) + "/" + encoded(id(identities.firstKey()));
    }

    private static String encoded(String step) {
        return URLEncoder.encode(step, UTF_8).replace("+", "%20");
    }

    @Override
    public String toString() {
        return identities.firstKey() + ":" + id(identities.firstKey());
    }
}
