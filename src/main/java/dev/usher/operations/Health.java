package dev.usher.operations;

import dev.usher.db.Database;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.journal.Journal;
import io.vertx.core.http.HttpMethod;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** {@code /healthz} says that the process runs; {@code /readyz}, that it can take traffic now. */
public final class Health {
    private static final long FRESH_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final Database database;
    private final Journal journal;
    private Optional<String> trouble = Optional.empty();
    private long checkedAt = System.nanoTime() - FRESH_NANOS;

    public Health(Database database, Journal journal) {
        this.database = database;
        this.journal = journal;
    }

    public void mount(Routes routes) {
        routes.openOnEventLoop(
                HttpMethod.GET,
                "/healthz",
                context -> Reply.ok(Map.of("status", "up")).send(context.response()));
        routes.open().get("/readyz", call -> {
            trouble().ifPresent(reason -> {
                throw new Problem(503, reason);
            });
            return Reply.ok(Map.of("status", "ready"));
        });
    }

    /** The route is open, so callers share one check. */
    private synchronized Optional<String> trouble() {
        if (System.nanoTime() - checkedAt >= FRESH_NANOS) {
            try {
                database.read(tx -> tx.number("SELECT count(*) FROM key_check"));
                journal.log().end();
                trouble = journal.trouble();
            } catch (RuntimeException e) {
                trouble = Optional.of(e instanceof Problem ? "Kafka is unavailable." : "The database is unavailable.");
            }
            checkedAt = System.nanoTime();
        }
        return trouble;
    }
}
