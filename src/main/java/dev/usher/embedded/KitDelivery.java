package dev.usher.embedded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.testkit.Delivery;
import java.util.List;
import java.util.Optional;

/** @param detail as the route for one delivery gives it */
record KitDelivery(JsonNode detail) implements Delivery {
    boolean says(String audienceId, String status) {
        return detail.path("profiles")
                .valueStream()
                .anyMatch(profile -> profile.at("/segmentMembership/ups")
                        .path(audienceId)
                        .path("status")
                        .asText()
                        .equals(status));
    }

    @Override
    public String id() {
        return detail.path("id").asText();
    }

    @Override
    public String method() {
        return detail.at("/request/method").asText();
    }

    @Override
    public String url() {
        return detail.at("/request/url").asText();
    }

    @Override
    public Optional<String> header(String name) {
        return latest().at("/request/headers")
                .valueStream()
                .filter(header -> header.path("name").asText().equalsIgnoreCase(name))
                .map(header -> header.path("value").asText())
                .findFirst();
    }

    @Override
    public String body() {
        return detail.at("/request/body").asText();
    }

    @Override
    public String json(String pointer) {
        JsonNode value = Admin.checked(() -> Json.parse(body())).at(pointer);
        if (value.isMissingNode()) {
            throw new AssertionError("There is nothing at " + pointer + " in the body " + body());
        }
        return value.isValueNode() ? value.asText() : value.toString();
    }

    @Override
    public int profileCount() {
        return detail.path("profileCount").asInt();
    }

    @Override
    public List<Integer> statuses() {
        return detail.path("attempts")
                .valueStream()
                .map(attempt -> attempt.at("/response/status").asInt())
                .toList();
    }

    @Override
    public String responseBody() {
        return latest().at("/response/body").asText();
    }

    private JsonNode latest() {
        return detail.path("attempts").path(detail.path("attempts").size() - 1);
    }

    @Override
    public String toString() {
        return method() + " " + url() + " -> " + statuses() + " " + body();
    }
}
