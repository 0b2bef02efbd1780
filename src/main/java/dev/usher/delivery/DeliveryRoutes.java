package dev.usher.delivery;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Canon;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Listing, inspecting and replaying deliveries. */
public record DeliveryRoutes(Database database, Contents contents, Lanes lanes, Canon canon) {
    private static final String PATH = "/admin/v1/deliveries";
    private static final String[] FILTERS = {"activationId", "audienceId", "status", "identity", "from", "to"};

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::list).get(PATH + "/:id", this::detail);
        routes.marketer().post(PATH + "/replay", this::replayMany).post(PATH + "/:id/replay", call -> {
            lanes.replay(call.path("id"));
            return Reply.json(202, Map.of("replayed", 1));
        });
    }

    private Reply list(Call call) {
        ObjectNode given = Json.object();
        Stream.of(FILTERS).forEach(name -> call.query(name).ifPresent(value -> given.put(name, value)));
        Stream.of("from", "to")
                .forEach(name -> call.queryInstant(name).ifPresent(time -> given.put(name, time.toString())));
        DeliveryFilter filter = DeliveryFilter.parse(Fields.of(given), canon);
        List<Delivery> found = database.read(tx ->
                filter.before(tx, call.queryNumber("after", 0, Long.MAX_VALUE, Long.MAX_VALUE), call.limit() + 1));
        return Reply.ok(Page.of(found, call.limit(), delivery -> String.valueOf(delivery.sequence())));
    }

    /** Here {@code attempts} is the list, where a list item has only their number. */
    private Reply detail(Call call) {
        Contents.Detail detail = database.read(tx -> contents.detail(tx, DeliveryFilter.get(tx, call.path("id"))));
        ObjectNode view = (ObjectNode) Json.tree(detail.delivery());
        view.set("attempts", Json.tree(detail.attempts()));
        view.set(
                "profiles",
                Json.tree(detail.batch().items().stream().map(Item::content).toList()));
        Optional.ofNullable(detail.batch().key()).ifPresent(key -> view.set("aggregationKey", Json.tree(key)));
        Optional.ofNullable(detail.request()).ifPresent(request -> view.set("request", Json.tree(request)));
        return Reply.ok(view);
    }

    private Reply replayMany(Call call) {
        Fields body = call.fieldsOrEmpty().only(FILTERS);
        if (!body.has("status")) {
            body.node().put("status", Delivery.Status.PARKED.name());
        }
        return Reply.json(202, Map.of("replayed", lanes.replay(DeliveryFilter.parse(body, canon))));
    }
}
