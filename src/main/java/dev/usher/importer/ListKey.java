package dev.usher.importer;

import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.db.Tx;
import dev.usher.xdm.Sha256;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names a list: the attribute under {@code lists} that marks its members. */
record ListKey(String name) {
    static final String FIELD = "lists";
    private static final Pattern RULE = Pattern.compile("\\s*lists\\.(list_[0-9a-f]{12})\\s*=\\s*true\\s*");

    static ListKey named(String audienceName) {
        return new ListKey("list_" + Sha256.hex(audienceName.strip()).substring(0, 12));
    }

    /** Empty for an audience that is not a list. */
    static Optional<ListKey> of(Audience audience) {
        return Optional.of(RULE.matcher(audience.rule().text()))
                .filter(Matcher::matches)
                .map(rule -> new ListKey(rule.group(1)));
    }

    Optional<Audience> audience(Audiences audiences) {
        return audiences.all().stream()
                .filter(audience -> of(audience).filter(this::equals).isPresent())
                .findFirst();
    }

    String path() {
        return FIELD + "." + name;
    }

    String rule() {
        return path() + " = true";
    }

    /**
     * The time for a change to the list, later than that of any before it. The millisecond before is left free for a
     * replacement's removals.
     */
    Instant nextChange(Tx tx, Instant now) {
        long at = Math.max(
                now.toEpochMilli(), tx.number("SELECT changed_at FROM list_clock WHERE list_key = ?", name) + 2);
        tx.update("""
                INSERT INTO list_clock (list_key, changed_at) VALUES (?, ?)
                ON CONFLICT (list_key) DO UPDATE SET changed_at = excluded.changed_at""", name, at);
        return Instant.ofEpochMilli(at);
    }
}
