package dev.usher.activation;

import dev.usher.activation.Activation.Link;
import dev.usher.activation.Activation.Stage;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.db.Tx;
import dev.usher.destination.AudienceTemplate;
import dev.usher.destination.AudienceTemplate.Event;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Brings an activation's links in line with its settings, starting the backfills and partner calls that this takes. */
record Relinking(Tx tx, Connection connection, Audiences audiences, Partner partner, Instant now) {

    /** @param sendExits whether the destination is told that the members of an unmapped audience have left it */
    Activation apply(boolean sendExits) {
        Activation activation = connection.activation();
        List<String> wanted = activation.settings().audienceIds();
        List<Link> links = new ArrayList<>();
        wanted.forEach(id -> links.add(map(audiences.get(id), activation.link(id))));
        activation.links().stream()
                .filter(link -> !wanted.contains(link.audienceId()))
                .forEach(link -> unmap(link, sendExits).ifPresent(links::add));
        return activation.withLinks(links);
    }

    private Link map(Audience audience, Optional<Link> existing) {
        Settings settings = connection.activation().settings();
        // One that was leaving has lost members at the destination, which only a backfill brings back.
        if (existing.map(link -> link.stage() == Stage.LEAVING).orElse(settings.backfill())) {
            backfills().start(tx, audience.id());
        }
        String alias = settings.aliases().get(audience.id());
        if (existing.isPresent()) {
            Link link = existing.get();
            return new Link(
                    audience.id(),
                    link.stage() == Stage.LEAVING ? Stage.LIVE : link.stage(),
                    alias != null ? alias : link.partnerId(),
                    link.mappedAt());
        }
        AudienceTemplate.Audience described = PartnerCalls.describe(audience, alias);
        connection
                .destination()
                .audienceTemplate()
                .ifPresent(template -> template.validate(partner.context(connection, described, null)));
        boolean creating = alias == null && calls().add(tx, connection.destination(), Event.CREATE, described);
        return new Link(audience.id(), creating ? Stage.CREATING : Stage.LIVE, alias, now);
    }

    private Optional<Link> unmap(Link link, boolean sendExits) {
        backfills().stop(tx, link.audienceId());
        calls().drop(tx, link.audienceId());
        if (link.stage() == Stage.CREATING) {
            return Optional.empty();
        }
        if (sendExits) {
            if (link.stage() == Stage.LIVE) {
                backfills().start(tx, Backfills.ALL_TOLD);
            }
            return Optional.of(link.in(Stage.LEAVING));
        }
        new Ledger(connection.activation().id()).forget(tx, link.audienceId());
        calls().add(
                        tx,
                        connection.destination(),
                        Event.DELETE,
                        PartnerCalls.describe(audiences.get(link.audienceId()), link.partnerId()));
        return Optional.empty();
    }

    private Backfills backfills() {
        return new Backfills(connection.activation().id());
    }

    private PartnerCalls calls() {
        return new PartnerCalls(connection.activation().id());
    }
}
