package dev.usher.activation;

import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.audience.ProfileChange;
import dev.usher.db.Tx;
import dev.usher.identity.Graphs;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts in the outboxes everyone whose destination a change may concern: the profile, and all who share its addresses. */
public record Marking(Connections connections) {
    private MappedAddresses addresses() {
        return new MappedAddresses(connections);
    }

    public void mark(Tx tx, List<ProfileChange> changes, Instant since) {
        mark(tx, changes, Set.of(), since);
    }

    /** @param refused fingerprints of the addresses that gained or lost a refusal */
    public void mark(Tx tx, List<ProfileChange> changes, Set<Long> refused, Instant since) {
        Activations activations = connections.activations();
        activations.mark(tx, changes, since, activation -> true);
        Set<Long> holders = new HashSet<>(Graphs.idsByFingerprint(tx, refused));
        if ((!changes.isEmpty() || !refused.isEmpty()) && addresses().isKept()) {
            Set<Long> changed = changes.stream()
                    .filter(change -> change.content() || !change.moved().isEmpty())
                    .map(ProfileChange::profileId)
                    .collect(Collectors.toCollection(HashSet::new));
            changed.addAll(holders);
            markSharers(
                    tx,
                    addresses().update(tx, changed),
                    changes.stream().allMatch(ProfileChange::bulk) && refused.isEmpty(),
                    since);
            MappedAddresses.byFingerprint(tx, refused).values().forEach(holders::addAll);
        }
        Set<Identity> shared = new HashSet<>();
        changes.stream()
                .filter(change -> change.content() || !change.moved().isEmpty())
                .forEach(change -> shared.addAll(change.shared()));
        if (!holders.isEmpty()) {
            Graphs.withIds(tx, holders).forEach(graph -> shared.addAll(graph.shared()));
        }
        markHolders(
                tx,
                Stream.concat(holders.stream(), MappedAddresses.sharing(tx, shared).stream())
                        .collect(Collectors.toSet()),
                since);
        new Restores(connections).doubtProfiles(tx, holders, changes);
    }

    /** For the shared addresses of a profile that has been erased. */
    public void markSharing(Tx tx, List<Identity> shared, Instant now) {
        markHolders(tx, MappedAddresses.sharing(tx, shared), now);
    }

    private void markHolders(Tx tx, Set<Long> profileIds, Instant since) {
        connections.activations().mark(tx, unchanged(tx, profileIds, false), since, activation -> true);
    }

    /** Takes the walk for mapped addresses a step further. */
    public void continueWalk(Tx tx, Instant now) {
        markSharers(tx, addresses().walk(tx), true, now);
    }

    private void markSharers(Tx tx, Set<Long> profileIds, boolean bulk, Instant since) {
        connections
                .activations()
                .mark(
                        tx,
                        unchanged(tx, profileIds, bulk),
                        since,
                        activation -> Mapping.mayShare(activation.settings().mappings()));
    }

    /** Those in any audience, as if their content had changed. */
    private static List<ProfileChange> unchanged(Tx tx, Set<Long> profileIds, boolean bulk) {
        return profileIds.isEmpty()
                ? List.of()
                : Memberships.of(tx, profileIds).entrySet().stream()
                        .map(profile -> new ProfileChange(
                                profile.getKey(),
                                profile.getValue().values().stream()
                                        .filter(Membership::isMember)
                                        .map(Membership::audienceId)
                                        .collect(Collectors.toSet()),
                                Set.of(),
                                Set.of(),
                                true,
                                bulk,
                                List.of()))
                        .toList();
    }
}
