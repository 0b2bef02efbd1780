package dev.usher.embedded;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testkit.Activation;
import dev.usher.testkit.Audience;
import dev.usher.testkit.Delivery;
import dev.usher.testkit.Viewer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Judges by the viewer's trace, so that it works whatever the destination's template prints. */
record KitActivation(Admin admin, String id) implements Activation {
    static final String PATH = "/admin/v1/activations";
    private static final String DELIVERIES = "/admin/v1/deliveries";

    @Override
    public Delivery awaitEntered(Viewer viewer, Audience audience) {
        return await(
                viewer,
                "the delivery of " + viewer + " entering \"" + audience.name() + "\"",
                trace -> hasStatus(trace.activation(id), "delivered")
                                && trace.audience(audience.id()).path("member").asBoolean()
                        ? accepted(trace, audience, "realized")
                        : Optional.empty());
    }

    @Override
    public Delivery awaitExited(Viewer viewer, Audience audience) {
        return await(viewer, "the delivery of " + viewer + " leaving \"" + audience.name() + "\"", trace -> {
            JsonNode membership = trace.audience(audience.id());
            boolean left = hasStatus(trace.activation(id), "delivered")
                    && !membership.path("member").asBoolean();
            return membership.has("since") && (left || hasStatus(trace.activation(id), "suppressed"))
                    ? accepted(trace, audience, "exited")
                    : Optional.empty();
        });
    }

    @Override
    public Delivery awaitFailed(Viewer viewer) {
        return await(
                viewer,
                "a delivery of " + viewer + " to fail",
                trace -> carrying(trace)
                        .limit(1)
                        .filter(delivery -> delivery.path("attempts").asInt() > 0
                                && hasStatus(delivery, "pending", "retrying", "parked"))
                        .<Delivery>map(this::detail)
                        .findFirst());
    }

    @Override
    public void assertNothingSent(Viewer viewer) {
        // A backfill that has yet to reach the viewer may still pass it over.
        Traced trace = await(
                viewer,
                "Usher to decide about " + viewer,
                found -> Optional.of(found)
                        .filter(any -> !hasStatus(found.activation(id), "waiting")
                                || view().path("backfills").isEmpty())
                        .map(any -> ((KitViewer) viewer).traced()));
        if (carrying(trace).findAny().isPresent() || hasStatus(trace.activation(id), "waiting")) {
            throw new AssertionError(
                    "Expected nothing to be sent of " + viewer + ", but it was sent or is queued.\n" + explain(trace));
        }
    }

    @Override
    public List<Delivery> deliveries() {
        Deque<Delivery> all = new ArrayDeque<>();
        String first = DELIVERIES + "?limit=1000&activationId=" + id;
        for (String path = first; !path.isEmpty(); ) {
            JsonNode page = admin.get(path);
            page.path("items")
                    .valueStream()
                    .filter(delivery -> delivery.path("attempts").asInt() > 0)
                    .forEach(delivery -> all.addFirst(detail(delivery)));
            path = page.hasNonNull("next")
                    ? first + "&after=" + page.get("next").asText()
                    : "";
        }
        return List.copyOf(all);
    }

    private <T> T await(Viewer viewer, String what, Function<Traced, Optional<T>> look) {
        KitViewer traced = (KitViewer) viewer;
        return admin.await(
                what,
                () -> Optional.of(traced.traced())
                        .filter(trace -> trace.isSettledAt(admin.clock.instant()))
                        .flatMap(look),
                () -> explain(traced.traced()));
    }

    private String explain(Traced trace) {
        List<String> lines = new ArrayList<>(List.of(trace.describe()));
        view().path("warnings").forEach(warning -> lines.add("Warning: " + warning.asText()));
        lines.add("The kit's clock stands at " + admin.clock.instant()
                + ". Windows, batch ages and retries wait for advance().");
        return String.join("\n", lines).indent(2).stripTrailing();
    }

    private JsonNode view() {
        return admin.get(PATH + "/" + id);
    }

    private Optional<Delivery> accepted(Traced trace, Audience audience, String status) {
        return carrying(trace)
                .filter(delivery -> hasStatus(delivery, "delivered"))
                .map(this::detail)
                .filter(delivery -> delivery.says(audience.id(), status))
                .map(Delivery.class::cast)
                .findFirst();
    }

    /** The latest deliveries with this viewer in them, newest first. */
    private Stream<JsonNode> carrying(Traced trace) {
        return trace.activation(id).path("deliveries").valueStream();
    }

    private KitDelivery detail(JsonNode delivery) {
        return new KitDelivery(admin.get(DELIVERIES + "/" + delivery.path("id").asText()));
    }

    private static boolean hasStatus(JsonNode item, String... statuses) {
        return List.of(statuses).contains(item.path("status").asText());
    }
}
