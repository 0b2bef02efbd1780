package dev.usher.console.overview;

import dev.usher.activation.Activation;
import dev.usher.activation.ActivationViews;
import dev.usher.activation.Outbox;
import dev.usher.audience.RuleWarnings;
import dev.usher.collect.Arrivals;
import dev.usher.collect.Datastream;
import dev.usher.collect.Datastreams;
import dev.usher.console.Links;
import dev.usher.console.Words;
import dev.usher.db.Tx;
import dev.usher.delivery.Deliveries;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.DeliveryFilter;
import dev.usher.feed.Feeds;
import dev.usher.journal.Quarantine;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Finds what someone should look at, across the server. */
public record Attention(
        ActivationViews views, RuleWarnings ruleWarnings, Arrivals arrivals, Datastreams datastreams, Feeds feeds) {
    private static final Duration REFUSALS_WITHIN = Duration.ofHours(1);

    /** @param urgent whether something is not being delivered */
    record Item(boolean urgent, String subject, String text, String url) {}

    /** The urgent first. */
    List<Item> find(Tx tx, Instant now) {
        List<Item> items = new ArrayList<>();
        views.connections().activations().all().forEach(activation -> items.addAll(of(tx, activation)));
        for (Datastream datastream : datastreams.all()) {
            if (feeds.has(datastream.id())) {
                Optional.ofNullable(feeds.pausedBecause(datastream.id()))
                        .ifPresent(reason -> items.add(new Item(
                                true,
                                "The feed of " + datastream.name(),
                                reason,
                                "/console/settings/datastreams/" + Links.encode(datastream.id()))));
            }
        }
        long quarantined = Quarantine.count(tx);
        if (quarantined > 0) {
            items.add(new Item(
                    true,
                    "Quarantine",
                    Words.count(quarantined, "accepted event") + " could not take effect.",
                    "/console/events/quarantine"));
        }
        arrivals.latest().stream()
                .filter(arrival -> !arrival.accepted() && arrival.at().isAfter(now.minus(REFUSALS_WITHIN)))
                .findFirst()
                .ifPresent(arrival -> items.add(new Item(
                        false,
                        "Events are being refused",
                        String.valueOf(arrival.reason()),
                        "/console/events?outcome=refused")));
        views.connections()
                .reader()
                .audiences()
                .all()
                .forEach(audience -> ruleWarnings.of(tx, audience).stream()
                        .limit(1)
                        .forEach(warning -> items.add(
                                new Item(false, audience.name(), warning, "/console/audiences/" + audience.id()))));
        items.sort(Comparator.comparing(item -> !item.urgent()));
        return items;
    }

    private List<Item> of(Tx tx, Activation activation) {
        List<Item> items = new ArrayList<>();
        String url = "/console/activations/" + activation.id();
        BiConsumer<Boolean, String> add = (urgent, text) ->
                items.add(new Item(urgent, activation.settings().name(), text, url));
        if (activation.links().isEmpty()) {
            add.accept(false, "It has no audience yet, so it sends nothing.");
            return items;
        }
        if (activation.state() == Activation.State.AWAITING_AUTHORIZATION) {
            add.accept(true, "It is waiting for someone to connect it.");
        } else if (activation.reason() != null) {
            add.accept(activation.state() == Activation.State.RECONNECT, activation.reason());
        }
        long parked = Deliveries.countParked(tx, activation.id());
        if (parked > 0) {
            add.accept(true, Words.count(parked, "delivery") + " parked, waiting for a replay.");
        }
        new DeliveryFilter(activation.id(), null, Delivery.Status.RETRYING, List.of(), null, null)
                .before(tx, Long.MAX_VALUE, 1)
                .forEach(
                        delivery -> add.accept(true, "Deliveries are failing and being retried. " + delivery.reason()));
        long held = new Outbox(activation.id()).count(tx, Outbox.State.HELD);
        if (held > 0) {
            add.accept(
                    false,
                    Words.count(held, "profile") + " held, for want of something that the destination requires.");
        }
        views.advice(tx, activation)
                .forEach(text -> add.accept(false, text.startsWith("line ") ? "Template " + text : text));
        return items;
    }
}
