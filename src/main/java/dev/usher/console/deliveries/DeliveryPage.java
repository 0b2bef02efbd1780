package dev.usher.console.deliveries;

import dev.usher.activation.Connections;
import dev.usher.console.Done;
import dev.usher.console.Links;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.db.Database;
import dev.usher.delivery.Attempt;
import dev.usher.delivery.Contents;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.DeliveryFilter;
import dev.usher.delivery.Item;
import dev.usher.delivery.Lanes;
import dev.usher.feed.Feeds;
import dev.usher.http.Call;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.outbound.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** One delivery: its profiles, its request, and each attempt. */
public record DeliveryPage(
        Pages pages,
        Database database,
        Contents contents,
        DeliveryRows rows,
        Lanes lanes,
        Connections connections,
        Lookup lookup) {
    private static final String PATH = "/console/deliveries/:id";
    private static final int PROFILES_SHOWN = 100;
    private static final int ATTEMPTS_SHOWN = 20;

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::show);
        routes.marketer().post(PATH + "/replay", this::replay);
    }

    private Reply show(Call call) {
        Contents.Detail detail = database.read(tx -> contents.detail(tx, DeliveryFilter.get(tx, call.path("id"))));
        List<Attempt> attempts = new ArrayList<>(detail.attempts());
        Collections.reverse(attempts);
        // An attempt has the headers as they went out, signature and authorization included.
        Request request = attempts.stream()
                .map(Attempt::request)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(detail.request());
        List<Item> items = detail.batch().items();
        return pages.view(call, "deliveries/detail")
                .with("delivery", detail.delivery())
                .with(
                        "activation",
                        connections
                                .activations()
                                .find(detail.delivery().activationId())
                                .orElse(null))
                .with("activationName", rows.activationName(detail.delivery()))
                .with(
                        "feed",
                        Feeds.datastreamOf(detail.delivery().activationId()).isPresent())
                .with("request", request)
                .with("curl", request == null ? "" : Curl.of(request))
                .with("attempts", attempts.stream().limit(ATTEMPTS_SHOWN).toList())
                .with(
                        "profiles",
                        items.stream()
                                .limit(PROFILES_SHOWN)
                                .map(item -> Carried.of(
                                        item, lookup, connections.reader().audiences()))
                                .toList())
                .with("moreProfiles", Math.max(0, items.size() - PROFILES_SHOWN))
                .reply();
    }

    private Reply replay(Call call) {
        lanes.replay(call.path("id"));
        Delivery delivery = database.read(tx -> DeliveryFilter.get(tx, call.path("id")));
        return Done.goTo(
                call,
                "/console/deliveries?activationId=" + Links.encode(delivery.activationId()),
                "Replayed a delivery of " + rows.activationName(delivery));
    }
}
