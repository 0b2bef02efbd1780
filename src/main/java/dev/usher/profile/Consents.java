package dev.usher.profile;

import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.Graph;
import dev.usher.identity.Stitching;
import dev.usher.register.Choice;
import dev.usher.register.Choosing;
import dev.usher.register.Purpose;
import dev.usher.register.Register;
import dev.usher.xdm.Identity;
import dev.usher.xdm.ProfileRecord;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One batch's choices on their way into the register, and back into the attributes, which show what it decided. */
final class Consents {
    private final Tx tx;
    private final Canon canon;
    private final Supplier<Collection<Identity>> identities;
    private final Choosing choosing;
    private @Nullable Map<Identity, List<Choice>> stored;

    /** @param identities all that the batch carries, and all that their profiles hold */
    Consents(Tx tx, Register register, Supplier<Collection<Identity>> identities) {
        this.tx = tx;
        this.canon = register.namespaces().canon();
        this.identities = identities;
        this.choosing = new Choosing(tx, register, identities, this::storedChoices);
    }

    private List<Choice> storedChoices(Identity identity) {
        if (stored == null) {
            stored = Profiles.fragments(tx, identities.get()).stream()
                    .collect(Collectors.groupingBy(
                            Fragment::owner,
                            Collectors.flatMapping(
                                    fragment -> Consent.choices(fragment.leaves(), canon).stream(),
                                    Collectors.toList())));
        }
        return stored.getOrDefault(identity, List.of());
    }

    /** @param record null for an event that has no consents, which may still be a sign-in */
    void hear(Graph graph, Stitching.Linked linked, @Nullable ProfileRecord record, Intake.Input input) {
        choosing.hear(
                graph,
                linked,
                record == null || !record.xdm().has(Consent.FIELD)
                        ? List.of()
                        : Consent.choices(Fragment.leavesOf(record), canon),
                input.at(),
                input.receivedAt().truncatedTo(ChronoUnit.MILLIS));
    }

    /** Copies of the choices that count for another identity than the one that carried them. */
    List<Owned<ProfileRecord>> copies() {
        return choosing.passed().stream()
                .filter(passed -> !passed.from().equals(passed.to()))
                .map(passed -> new Owned<>(passed.to(), Consent.record(passed.choice())))
                .toList();
    }

    /**
     * Call it once the records are stored. A no that has passed to a person leaves the device's attributes, where it
     * would show on the next profile. Returns the fingerprints of the addresses that gained or lost a refusal.
     */
    Set<Long> save() {
        Map<Identity, Set<Purpose>> left = choosing.passed().stream()
                .filter(passed -> !passed.choice().yes()
                        && !choosing.holds(passed.from(), passed.choice().purpose()))
                .collect(Collectors.groupingBy(
                        Choosing.Passed::from,
                        Collectors.mapping(passed -> passed.choice().purpose(), Collectors.toSet())));
        if (!left.isEmpty()) {
            Profiles.save(
                    tx,
                    Profiles.fragments(tx, left.keySet()).stream()
                            .map(fragment -> fragment.without(leaf -> Consent.choice(leaf, canon)
                                    .filter(choice -> !choice.yes()
                                            && choice.only() == null
                                            && left.getOrDefault(fragment.owner(), Set.of())
                                                    .contains(choice.purpose()))
                                    .isPresent()))
                            .toList());
        }
        return choosing.save(tx);
    }

    /** Fills the register from the choices in stored attributes and events, taken in the order they were made. */
    static void register(Tx tx, Register register, List<Graph> graphs) {
        Canon canon = register.namespaces().canon();
        record Made(Graph graph, Identity owner, Choice choice) {}
        List<Made> made = new ArrayList<>();
        Map<Long, List<Fragment>> inEvents =
                Events.consents(tx, graphs.stream().map(Graph::profileId).toList());
        for (Profile profile : Profiles.load(tx, graphs)) {
            List<Owned<Choice>> choices = Stream.concat(
                            profile.fragments().stream(), inEvents.getOrDefault(profile.id(), List.of()).stream())
                    .flatMap(fragment -> Consent.choices(fragment.leaves(), canon).stream()
                            .map(choice -> new Owned<>(canon.of(fragment.owner()), choice)))
                    .toList();
            if (choices.stream().anyMatch(choice -> !choice.value().yes())) {
                Graph graph = profile.graph().respelt(canon);
                choices.forEach(choice -> made.add(new Made(graph, choice.owner(), choice.value())));
            }
        }
        made.sort(Comparator.comparing((Made one) -> one.choice().at())
                .thenComparing(one -> !one.choice().yes()));
        // Each starts from an empty register, so that a yes under one spelling lifts no no under another.
        made.stream()
                .collect(Collectors.groupingBy(one -> one.graph().profileId()))
                .values()
                .forEach(own -> {
                    Choosing choosing = new Choosing(tx, register, List::of, identity -> List.of());
                    own.forEach(one -> choosing.hear(
                            one.graph(),
                            new Stitching.Linked(one.owner(), List.of(one.owner())),
                            List.of(one.choice()),
                            one.choice().at(),
                            one.choice().at()));
                    choosing.save(tx);
                });
    }
}
