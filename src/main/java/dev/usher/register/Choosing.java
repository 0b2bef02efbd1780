package dev.usher.register;

import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Namespaces;
import dev.usher.identity.Stitching;
import dev.usher.register.Refusal.Kind;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a batch's choices and sign-ins to the register, in memory and in order. A refusal is held under the strongest
 * identity of whoever gave it, and passes for good to a stronger one that signs in with that. It also covers each
 * personal identity that they have, and the devices that it came from.
 */
public final class Choosing {
    private final Register register;
    private final Namespaces namespaces;
    private final Function<Identity, List<Choice>> storedChoices;
    private final Map<List<Object>, Refusal> stored = new HashMap<>();
    private final Map<String, Map<List<Object>, Refusal>> byPerson = new HashMap<>();
    private final Map<Identity, List<Register.Address>> addresses = new HashMap<>();
    private final Map<Identity, List<String>> hashes = new HashMap<>();
    private final Map<Identity, List<Choice>> heard = new HashMap<>();
    private final List<Passed> passed = new ArrayList<>();

    /** A choice that one identity carried or held, and that now counts for another. */
    public record Passed(Identity from, Identity to, Choice choice) {}

    /**
     * Who an event or record speaks for.
     *
     * @param device the hash of the device it came from, if it names none of the profile's people; else empty
     * @param trusted the identities whose yes counts
     */
    private record Speaker(Person person, String device, List<Identity> trusted) {}

    /**
     * @param identities all that the batch carries, and all that their profiles hold
     * @param storedChoices those that an identity made before this batch
     */
    public Choosing(
            Tx tx,
            Register register,
            Supplier<Collection<Identity>> identities,
            Function<Identity, List<Choice>> storedChoices) {
        this.register = register;
        this.namespaces = register.namespaces();
        this.storedChoices = storedChoices;
        if (!Register.isEmpty(tx)) {
            for (Refusal refusal : Register.ofPeople(tx, register.hashes(identities.get()))) {
                stored.put(refusal.key(), refusal);
                put(refusal);
            }
        }
    }

    /** @param graph the profile of the owner, once the event or record has been linked */
    public void hear(Graph graph, Stitching.Linked linked, List<Choice> choices, Instant at, Instant receivedAt) {
        if (choices.isEmpty()
                && (byPerson.isEmpty()
                        || graph.identities().stream()
                                .allMatch(identity -> rowsOf(identity).isEmpty()))) {
            return;
        }
        List<Person> people = Person.in(graph, namespaces);
        List<Identity> devices = linked.carried().stream()
                .filter(identity -> !namespaces.isPersonal(identity))
                .toList();
        Optional<Person> named = people.stream()
                .filter(person -> !Collections.disjoint(person.identities(), linked.carried()))
                .findFirst();
        boolean shared = people.size() > 1 || graph.hasSharedADevice();
        List<Speaker> speakers = new ArrayList<>();
        if (named.isPresent()) {
            speakers.add(new Speaker(named.get(), "", named.get().identities()));
            gather(speakers.get(0), passingTo(graph, devices), at);
        } else {
            // The device holds its own refusal too, for whoever signs in there next.
            Person anonymous = Person.of(people.isEmpty() ? graph.identities() : devices, namespaces);
            speakers.add(new Speaker(anonymous, "", shared ? List.of() : anonymous.identities()));
            if (people.isEmpty()) {
                gather(speakers.get(0), List.of(), at);
            }
            people.forEach(person -> speakers.add(new Speaker(
                    person,
                    hash(anonymous.lead()),
                    Stream.concat(person.identities().stream(), speakers.get(0).trusted().stream())
                            .toList())));
        }
        // Yeses first, so that a no beside one wins.
        for (Choice choice :
                choices.stream().sorted(Comparator.comparing(one -> !one.yes())).toList()) {
            for (Speaker speaker : speakers) {
                if (!choice.yes()) {
                    refuse(speaker, choice, linked, receivedAt, people.isEmpty() || people.contains(speaker.person()));
                } else if (named.isPresent() || !shared) {
                    lift(speaker, choice, linked, receivedAt);
                }
            }
            heard.computeIfAbsent(linked.owner(), any -> new ArrayList<>()).add(choice);
        }
    }

    /** The devices whose refusals a sign-in takes over: those it came from, and those that bar the profile. */
    private List<Identity> passingTo(Graph graph, List<Identity> carried) {
        return graph.identities().stream()
                .filter(identity -> !namespaces.isPersonal(identity)
                        && (carried.contains(identity)
                                || rowsOf(identity).stream().anyMatch(Refusal::barsHolder)))
                .toList();
    }

    /** Puts all of a person's refusals under their lead, and has them cover each identity that the person now has. */
    private void gather(Speaker speaker, List<Identity> devices, Instant at) {
        Person person = speaker.person();
        String lead = hash(person.lead());
        for (Identity from :
                Stream.concat(person.identities().stream(), devices.stream()).toList()) {
            for (Refusal row : rowsOf(from)) {
                remove(row);
                boolean general = row.kind() != Kind.ID_SPECIFIC;
                boolean ofErased = row.kind() == Kind.ERASED;
                if (ofErased && isAnotherAccount(person, row.device())) {
                    put(row.as(Kind.ADDRESS, row.device(), ""));
                    continue;
                }
                if (devices.contains(from) && at.isBefore(row.at())) {
                    // A sign-in from before the no is not the next one.
                    put(row.as(general ? Kind.ADDRESS : row.kind(), row.person(), row.device()));
                }
                if ((ofErased || devices.contains(from))
                        && latestYes(speaker, row.purpose(), general ? null : row.address())
                                .isAfter(row.at())) {
                    continue;
                }
                // One that they gave on their own device stays theirs to take back there.
                String device = rowsOf(person.lead()).stream()
                                .anyMatch(own -> own.device().equals(row.person())
                                        && own.purpose() == row.purpose()
                                        && !own.at().isBefore(row.at()))
                        ? row.person()
                        : ofErased ? "" : row.device();
                put(row.as(general ? Kind.ADDRESS : Kind.ID_SPECIFIC, lead, device));
                if (general) {
                    cover(person, row.purpose(), device, row.at());
                }
                if (general && !row.person().equals(lead)) {
                    passed.add(new Passed(from, person.lead(), new Choice(row.purpose(), null, false, row.at())));
                }
            }
        }
    }

    private boolean isAnotherAccount(Person person, String account) {
        List<String> accounts = person.identities().stream()
                .filter(register::isAccount)
                .map(this::hash)
                .toList();
        return !account.isEmpty() && !accounts.isEmpty() && !accounts.contains(account);
    }

    private void cover(Person person, Purpose purpose, String device, Instant at) {
        String lead = hash(person.lead());
        for (Register.Address address : addresses(person.lead())) {
            remove(address.refused(purpose, Kind.ADDRESS, lead, device, at));
            put(address.refused(purpose, Kind.PERSON, lead, device, at));
        }
        coverAddresses(person, person.identities(), purpose, device, at);
    }

    private void coverAddresses(Person person, List<Identity> identities, Purpose purpose, String device, Instant at) {
        String lead = hash(person.lead());
        identities.stream()
                .flatMap(identity -> addresses(identity).stream())
                .filter(address -> !rows(lead)
                        .containsKey(address.refused(purpose, Kind.PERSON, lead, device, at)
                                .key()))
                .forEach(address -> put(address.refused(purpose, Kind.ADDRESS, lead, device, at)));
    }

    /**
     * A no that is older than a yes is void, unless it came later and a slow clock could explain its time.
     *
     * @param barsProfile false for a device that holds the refusal for the next person
     */
    private void refuse(Speaker speaker, Choice no, Stitching.Linked linked, Instant receivedAt, boolean barsProfile) {
        Identity only = no.only();
        Instant yes = latestYes(speaker, no.purpose(), only == null ? null : hash(only));
        if (yes.isAfter(receivedAt) || yes.isAfter(no.at().plus(Event.MAX_CLOCK_SKEW))) {
            return;
        }
        Person person = speaker.person();
        Instant at = yes.isAfter(no.at()) ? yes : no.at();
        if (only != null) {
            addresses(only)
                    .forEach(address -> put(address.refused(
                            no.purpose(), Kind.ID_SPECIFIC, hash(person.lead()), speaker.device(), at)));
            return;
        }
        if (barsProfile) {
            cover(person, no.purpose(), speaker.device(), at);
            passed.add(new Passed(linked.owner(), person.lead(), new Choice(no.purpose(), null, false, at)));
        }
        coverAddresses(person, linked.carried(), no.purpose(), speaker.device(), at);
    }

    /** At the same instant a no wins, unless the yes has only just been given. */
    private void lift(Speaker speaker, Choice yes, Stitching.Linked linked, Instant receivedAt) {
        Identity only = yes.only();
        Set<String> devices = register.hashes(linked.carried());
        for (Refusal row : speaker.person().identities().stream()
                .flatMap(identity -> rowsOf(identity).stream())
                .toList()) {
            boolean answers = row.purpose() == yes.purpose()
                    && (only == null
                            ? row.kind() != Kind.ID_SPECIFIC
                            : row.kind() == Kind.ID_SPECIFIC
                                    && register.hashes(only).contains(row.address()));
            boolean later = yes.at().isAfter(row.at())
                    || (yes.at().equals(row.at()) && yes.at().equals(receivedAt));
            if (answers && later && (speaker.device().isEmpty() || devices.contains(row.device()))) {
                remove(row);
                if (row.barsHolder()) {
                    passed.add(new Passed(linked.owner(), speaker.person().lead(), yes));
                }
            }
        }
    }

    /** @param address the one that it must be about; null for the person */
    private Instant latestYes(Speaker speaker, Purpose purpose, @Nullable String address) {
        return speaker.trusted().stream()
                .flatMap(identity -> Stream.concat(
                        storedChoices.apply(identity).stream(), heard.getOrDefault(identity, List.of()).stream()))
                .filter(choice -> choice.yes()
                        && choice.purpose() == purpose
                        && (choice.only() == null
                                ? address == null
                                : register.hashes(choice.only()).contains(address)))
                .map(Choice::at)
                .max(Comparator.naturalOrder())
                .orElse(Instant.MIN);
    }

    private List<Register.Address> addresses(Identity identity) {
        return addresses.computeIfAbsent(identity, register::addresses);
    }

    private String hash(Identity identity) {
        return addresses(identity).get(0).hash();
    }

    private Map<List<Object>, Refusal> rows(String person) {
        return byPerson.getOrDefault(person, Map.of());
    }

    /** Those that the identity speaks for. */
    private List<Refusal> rowsOf(Identity identity) {
        return hashes.computeIfAbsent(identity, register::hashes).stream()
                .flatMap(hash -> rows(hash).values().stream())
                .toList();
    }

    private void put(Refusal refusal) {
        byPerson.computeIfAbsent(refusal.person(), any -> new LinkedHashMap<>())
                .merge(refusal.key(), refusal, (old, fresh) -> old.at().isAfter(fresh.at()) ? old : fresh);
    }

    private void remove(Refusal refusal) {
        Optional.ofNullable(byPerson.get(refusal.person())).ifPresent(rows -> rows.remove(refusal.key()));
    }

    /** In order. */
    public List<Passed> passed() {
        return passed;
    }

    /** Whether the identity now speaks for someone who has refused this. */
    public boolean holds(Identity identity, Purpose purpose) {
        return rowsOf(identity).stream().anyMatch(row -> row.barsHolder() && row.purpose() == purpose);
    }

    /** Returns the fingerprints of the addresses that gained or lost a refusal. */
    public Set<Long> save(Tx tx) {
        Map<List<Object>, Refusal> now = new HashMap<>();
        byPerson.values().forEach(now::putAll);
        List<Refusal> lifted = stored.values().stream()
                .filter(old -> !now.containsKey(old.key()))
                .toList();
        List<Refusal> changed = now.values().stream()
                .filter(row -> !row.equals(stored.get(row.key())))
                .toList();
        Register.delete(tx, lifted);
        Register.save(tx, changed);
        return Stream.concat(lifted.stream(), changed.stream())
                .map(register::fingerprint)
                .collect(Collectors.toSet());
    }
}
