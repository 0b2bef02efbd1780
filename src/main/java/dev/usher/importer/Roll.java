package dev.usher.importer;

import dev.usher.db.Tx;
import dev.usher.identity.Graphs;
import dev.usher.importer.Marks.Mark;
import dev.usher.profile.Profiles;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/** The people that a slice names for a list, whose earlier marks are brought up to the import's time. */
final class Roll {
    private final Marks marks;
    private final Instant at;
    private final Set<Identity> joining = new HashSet<>();
    private final Set<Identity> staying = new HashSet<>();
    private final Set<Mark> withRows = new HashSet<>();

    Roll(Marks marks, Instant at) {
        this.marks = marks;
        this.at = at;
    }

    /** Returns the mark that goes with the row. */
    ProfileRecord join(ProfileRecord row) {
        IdentityMap.read(row.xdm()).forEach(item -> joining.add(item.identity()));
        Mark mark = marks.forRow(row, at);
        withRows.add(mark);
        return marks.record(mark);
    }

    /** Those of them who are on the list stay on it. No one joins. */
    void keep(Collection<Identity> identities) {
        staying.addAll(identities);
    }

    void store(Tx tx, Instant now) {
        marks.write(
                tx,
                Stream.concat(earlier(tx, joining), earlier(tx, staying).filter(Mark::on))
                        .map(mark -> mark.turnedOn(at))
                        .distinct()
                        .filter(mark -> !withRows.contains(mark)),
                now);
    }

    private Stream<Mark> earlier(Tx tx, Set<Identity> identities) {
        return identities.isEmpty()
                ? Stream.empty()
                : Profiles.load(tx, Graphs.holding(tx, identities)).stream()
                        .flatMap(marks::heldBy)
                        .filter(mark -> mark.at().isBefore(at));
    }
}
