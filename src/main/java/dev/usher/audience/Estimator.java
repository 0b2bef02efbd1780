package dev.usher.audience;

import dev.usher.db.Database;
import dev.usher.identity.Graphs;
import dev.usher.json.BadInput;
import dev.usher.pql.Rule;
import dev.usher.pql.Subject;
import dev.usher.pql.TooCostly;
import dev.usher.xdm.Identity;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tries a rule on the profiles without saving it: on all of them when they are few, otherwise on an even sample. */
public record Estimator(Database database, Subjects subjects, ZoneId zone, Clock clock) {
    private static final int SAMPLE = 5000;
    private static final int PROFILES_PER_READ = 100;
    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);

    /** @param examples an identity of each matching profile that was read */
    public record Estimate(long total, long read, List<Identity> examples) {
        public long size() {
            return read == 0 ? 0 : Math.round((double) examples.size() / read * total);
        }

        /** In profiles; 0 when every profile was read. */
        public double standardError() {
            if (read == 0 || read >= total) {
                return 0;
            }
            double share = (double) examples.size() / read;
            return total * Math.sqrt(share * (1 - share) / read * (total - read) / (total - 1));
        }
    }

    public Estimate estimate(Rule rule, @Nullable String mergePolicyId) {
        Instant now = clock.instant();
        long deadline = System.nanoTime() + TIME_LIMIT.toNanos();
        return database.read(tx -> {
            long total = Graphs.count(tx);
            List<Long> ids = Graphs.sampleIds(tx, SAMPLE);
            List<Identity> examples = new ArrayList<>();
            int read = 0;
            while (read < ids.size() && System.nanoTime() - deadline < 0) {
                List<Long> some = ids.subList(read, Math.min(ids.size(), read + PROFILES_PER_READ));
                subjects.forEach(tx, Graphs.withIds(tx, some), List.of(rule), profile -> {
                    if (matches(rule, profile.under(mergePolicyId), now)) {
                        examples.add(profile.graph().identities().get(0));
                    }
                });
                read += some.size();
            }
            return new Estimate(total, read, examples);
        });
    }

    private boolean matches(Rule rule, Subject subject, Instant now) {
        try {
            return rule.evaluate(subject, now, zone).matches();
        } catch (TooCostly e) {
            throw new BadInput(String.valueOf(e.getMessage()));
        }
    }
}
