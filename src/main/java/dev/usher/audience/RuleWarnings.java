package dev.usher.audience;

import dev.usher.db.Tx;
import dev.usher.pql.Reads;
import dev.usher.pql.Rule;
import dev.usher.profile.EventRetention;
import dev.usher.profile.KnownFields;
import dev.usher.profile.MergePolicies;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reasons why a valid rule may not do what its author expects. */
public record RuleWarnings(KnownFields knownFields, EventRetention retention, MergePolicies policies) {
    private static final int MAX_FIELD_WARNINGS = 10;

    public List<String> of(Rule rule) {
        Reads reads = rule.reads();
        List<String> warnings = Stream.concat(
                        unseen(KnownFields.Scope.EVENT, reads.eventFields()),
                        unseen(KnownFields.Scope.PROFILE, reads.profileFields()))
                .limit(MAX_FIELD_WARNINGS)
                .collect(Collectors.toCollection(ArrayList::new));
        reads.longestWindow()
                .filter(window -> window.compareTo(retention.time()) > 0)
                .ifPresent(
                        window -> warnings.add(
                                "The rule looks back " + describe(window) + ", but event retention is "
                                        + describe(retention.time())
                                        + ", so older events do not count. Shorten the window, raise --event-retention, or use the viewing totals."));
        return warnings;
    }

    public List<String> of(Tx tx, Audience audience) {
        List<String> warnings = of(audience.rule());
        if (!policies.getOrDefault(audience.mergePolicyId()).stitched()) {
            warnings.add(
                    "The merge policy has identityGraph none, which applies to look-ups only: audiences always use the stitched profile.");
        }
        Audiences.lastError(tx, audience.id()).ifPresent(warnings::add);
        Jobs.latestFor(tx, audience.id())
                .filter(job -> job.status() == Jobs.Status.CANCELLED)
                .ifPresent(job -> warnings.add("Its evaluation was cancelled after " + job.evaluated() + " of "
                        + job.total() + " profiles. Start another segment job to cover the rest."));
        return warnings;
    }

    private Stream<String> unseen(KnownFields.Scope scope, Set<String> paths) {
        return paths.stream().sorted().flatMap(path -> knownFields.check(scope, path).stream());
    }

    private static String describe(Duration time) {
        if (time.toDays() >= 2) {
            return time.toDays() + " days";
        }
        return time.toHours() >= 2 ? time.toHours() + " hours" : time.toSeconds() + " seconds";
    }
}
