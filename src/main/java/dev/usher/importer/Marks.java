package dev.usher.importer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.dataset.Submission;
import dev.usher.db.Tx;
import dev.usher.identity.IdType;
import dev.usher.identity.Junk;
import dev.usher.identity.Namespaces;
import dev.usher.journal.TableLog;
import dev.usher.json.Json;
import dev.usher.profile.Fragment;
import dev.usher.profile.Profile;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The marks that put people on one list and take them off. A profile may hold one under each of its identities and
 * datasets, and a merge policy may prefer any of them, so a change goes to them all.
 */
record Marks(ListKey list, Namespaces namespaces) {
    record Mark(Identity owner, String datasetId, boolean on, Instant at) {
        Mark turnedOn(Instant when) {
            return new Mark(owner, datasetId, true, when);
        }

        /** Never older than this one, which it must replace. */
        Mark turnedOff(Instant when) {
            return new Mark(owner, datasetId, false, when.isAfter(at) ? when : at);
        }
    }

    /** Under the identity that the row will belong to. With the others, it would make their links younger than the row. */
    Mark forRow(ProfileRecord row, Instant at) {
        Identity owner = Collections.min(
                IdentityMap.read(row.xdm()).stream()
                        .map(IdentityMap.Item::identity)
                        .filter(identity -> Junk.reason(identity.id()).isEmpty())
                        .toList(),
                Comparator.comparingInt(identity -> namespaces.of(identity).idType() == IdType.NON_PEOPLE
                        ? Integer.MAX_VALUE
                        : namespaces.of(identity).priority()));
        return new Mark(owner, row.datasetId(), true, at);
    }

    Stream<Mark> heldBy(Profile profile) {
        return profile.fragments().stream().flatMap(this::heldBy);
    }

    private Stream<Mark> heldBy(Fragment fragment) {
        List<String> path = List.of(ListKey.FIELD, list.name());
        return fragment.leaves().stream()
                .filter(leaf -> leaf.path().equals(path))
                .map(leaf -> new Mark(
                        fragment.owner(), fragment.datasetId(), leaf.value().booleanValue(), leaf.at()));
    }

    ProfileRecord record(Mark mark) {
        ObjectNode xdm =
                Json.object().set(IdentityMap.FIELD, IdentityMap.write(List.of(mark.owner()), namespaces::spelling));
        xdm.putObject(ListKey.FIELD).put(list.name(), mark.on() ? Boolean.TRUE : null);
        return new ProfileRecord(mark.datasetId(), mark.at(), xdm);
    }

    void write(Tx tx, Stream<Mark> marks, Instant now) {
        TableLog.insert(
                tx,
                marks.map(mark -> Submission.ofMark(record(mark)).entry(now)).toList());
    }
}
