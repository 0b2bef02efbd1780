package dev.usher.importer;

import dev.usher.audience.Audience;
import dev.usher.audience.Jobs;
import dev.usher.audience.Loads;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.db.Tx;
import dev.usher.identity.Graphs;
import dev.usher.importer.Marks.Mark;
import dev.usher.journal.Entry;
import dev.usher.journal.Quarantine;
import dev.usher.profile.Profiles;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The end of an import that replaces its list. Once every row has taken effect, all who are in the files hold a mark of
 * the import's time, so the members who hold only older ones leave.
 */
record Replacement(Imports imports, ImportJob job, ListKey list) {
    private static final int MEMBERS_PER_SLICE = 500;

    /** A member whom the audience's job has not reached would be missed. */
    boolean mustWait(Tx tx) {
        return list.audience(imports.audiences())
                .flatMap(audience -> Jobs.latestFor(tx, audience.id()))
                .filter(Jobs.Job::isOpen)
                .isPresent();
    }

    /** Goes through some more members, and gives the job as it then stands. */
    ImportJob advance(Tx tx) {
        Optional<Audience> audience = list.audience(imports.audiences());
        ImportJob.Progress before = job.progress();
        if (before.removed() == 0 && (audience.isEmpty() || hasQuarantinedRows(tx))) {
            return job.become(
                    ImportJob.Status.FAILED,
                    before,
                    audience.isEmpty()
                            ? "No one was removed, as the list's audience was deleted or given another rule. Import the file again."
                            : "No one was removed, as some rows were quarantined and their people would have left the list."
                                    + " See /admin/v1/quarantine, then import the file again.");
        }
        List<Long> ids = audience.stream()
                .flatMap(one -> Memberships.members(tx, one.id(), before.reachedId(), MEMBERS_PER_SLICE).stream())
                .map(Membership::profileId)
                .toList();
        Marks marks = imports.marks(list);
        Instant at = job.listedAsOf();
        List<List<Mark>> leaving = Profiles.load(tx, Graphs.withIds(tx, ids)).stream()
                .map(profile -> marks.heldBy(profile).filter(Mark::on).toList())
                .filter(held -> !held.isEmpty()
                        && held.stream().allMatch(mark -> mark.at().isBefore(at)))
                .toList();
        if (!leaving.isEmpty()) {
            // Just before the rows' marks, which then win if one who left turns out to be someone in the file.
            marks.write(
                    tx,
                    leaving.stream().flatMap(List::stream).map(mark -> mark.turnedOff(at.minusMillis(1))),
                    imports.clock().instant());
            Loads.wrote(tx, job.id(), Set.of(list.path()));
        }
        long reachedId = ids.size() < MEMBERS_PER_SLICE ? ImportJob.Progress.PAST_ALL : ids.get(ids.size() - 1);
        return job.become(ImportJob.Status.PROCESSING, before.afterRemoving(leaving.size(), reachedId), null);
    }

    private boolean hasQuarantinedRows(Tx tx) {
        return Quarantine.mentioning(tx, body -> body.findValue(list.name()) != null).stream()
                .anyMatch(item -> item.kind() == Entry.Kind.SUBMISSION
                        && item.receivedAt().toEpochMilli() >= job.asOf().toEpochMilli());
    }
}
