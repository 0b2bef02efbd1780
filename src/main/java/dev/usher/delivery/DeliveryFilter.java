package dev.usher.delivery;

import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.identity.Canon;
import dev.usher.json.Fields;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which deliveries to list or replay.
 *
 * @param identities any of them, as the destination knows them; none for no condition
 */
public record DeliveryFilter(
        @Nullable String activationId,
        @Nullable String audienceId,
        Delivery.@Nullable Status status,
        List<Identity> identities,
        @Nullable Instant from,
        @Nullable Instant to) {

    /** Reads {@code activationId, audienceId, status, identity, from, to}, from a body or from query parameters. */
    public static DeliveryFilter parse(Fields given, Canon canon) {
        Optional<String> identity = given.optionalText("identity");
        if (identity.filter(key -> key.indexOf(':') < 1).isPresent()) {
            throw given.bad("identity", "must be a namespace and an id, as in ECID:1234");
        }
        return new DeliveryFilter(
                given.optionalText("activationId").orElse(null),
                given.optionalText("audienceId").orElse(null),
                given.has("status") ? given.choice("status", Delivery.Status.class) : null,
                identity.map(Identity::fromKey).stream()
                        .flatMap(typed -> Stream.of(typed, canon.of(typed)))
                        .distinct()
                        .toList(),
                given.has("from") ? given.instant("from") : null,
                given.has("to") ? given.instant("to") : null);
    }

    public static Delivery get(Tx tx, String id) {
        return tx.first("SELECT * FROM delivery WHERE id = ?", Deliveries::delivery, id)
                .orElseThrow(() -> Problem.notFound("delivery", id));
    }

    /** Newest first, from just before this sequence. */
    public List<Delivery> before(Tx tx, long sequence, int limit) {
        // Unless something narrower is given, walking an audience's own keys spares a rare one a walk through every
        // delivery.
        boolean byAudience = audienceId != null && status == null && identities.isEmpty();
        String order = byAudience ? "delivery_sequence" : "sequence";
        StringBuilder sql = new StringBuilder("SELECT delivery.* FROM "
                + (byAudience ? "delivery_key JOIN delivery ON sequence = delivery_sequence" : "delivery") + " WHERE "
                + order + " < ?");
        List<Object> arguments = new ArrayList<>(List.of(sequence));
        BiConsumer<String, @Nullable Object> where = (condition, value) -> {
            if (value != null) {
                sql.append(" AND ").append(condition);
                arguments.add(value);
            }
        };
        where.accept("lane_id = ?", activationId);
        where.accept("status = ?", status);
        where.accept("created_at >= ?", from);
        where.accept("created_at <= ?", to);
        where.accept("sequence IN numbers(?)", identities.isEmpty() ? null : DeliveryKeys.carrying(tx, identities));
        where.accept(
                byAudience
                        ? "lookup_key = ?"
                        : "EXISTS (SELECT 1 FROM delivery_key WHERE lookup_key = ? AND delivery_sequence = sequence)",
                audienceId == null ? null : DeliveryKeys.audienceKey(audienceId));
        arguments.add(limit);
        return tx.list(sql + " ORDER BY " + order + " DESC LIMIT ?", Deliveries::delivery, arguments.toArray());
    }
}
