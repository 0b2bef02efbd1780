package dev.usher.register;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.db.Tx;
import dev.usher.identity.Junk;
import dev.usher.identity.Namespaces;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What stays of erased people, as keyed hashes: their opt-outs, and when they were erased, so that an event from before
 * then, sent late or again, does not bring them back.
 */
public record Erased(Register register) {
    private static final Logger LOG = LoggerFactory.getLogger(Erased.class);

    public void add(Tx tx, Collection<Identity> identities, Instant now) {
        tx.batch(
                "INSERT INTO erased (address, erased_at) VALUES (?, ?) ON CONFLICT (address) DO UPDATE SET erased_at = excluded.erased_at",
                register.hashes(identities),
                hash -> Tx.row(hash, now.truncatedTo(ChronoUnit.MILLIS)));
    }

    public Map<Identity, Instant> times(Tx tx, Collection<Identity> identities) {
        Map<Identity, List<String>> hashes = new HashMap<>();
        identities.forEach(identity -> hashes.computeIfAbsent(identity, register::hashes));
        Map<String, Instant> byHash = new HashMap<>();
        tx.each(
                "SELECT * FROM erased WHERE address IN texts(?)",
                row -> byHash.put(row.text("address"), row.instant("erased_at")),
                hashes.values().stream().flatMap(List::stream).toList());
        Map<Identity, Instant> times = new HashMap<>();
        hashes.forEach((identity, all) ->
                all.stream().map(byHash::get).filter(Objects::nonNull).forEach(at -> times.put(identity, at)));
        return times;
    }

    /** An event, record or playback, as far as it matters here. */
    public record Dated(JsonNode xdm, Instant at) {}

    /** Leaves out what is of an erased person and older than the erasure. Another person's event on their device stays. */
    public <T> List<T> without(Tx tx, List<T> items, Function<T, Optional<Dated>> read) {
        if (items.isEmpty() || tx.number("SELECT 1 FROM erased LIMIT 1") == 0) {
            return items;
        }
        List<Optional<Dated>> dated = items.stream().map(read).toList();
        List<List<Identity>> subjects = dated.stream()
                .map(one -> one.map(this::subjects).orElse(List.of()))
                .toList();
        Map<Identity, Instant> times =
                times(tx, subjects.stream().flatMap(List::stream).toList());
        List<T> kept = IntStream.range(0, items.size())
                .filter(i -> subjects.get(i).stream()
                        .map(times::get)
                        .noneMatch(at ->
                                at != null && dated.get(i).orElseThrow().at().isBefore(at)))
                .mapToObj(items::get)
                .toList();
        if (kept.size() < items.size()) {
            LOG.info(
                    "Events and records dropped, as they are from before their viewer was erased: {}",
                    items.size() - kept.size());
        }
        return kept;
    }

    private List<Identity> subjects(Dated dated) {
        Namespaces namespaces = register.namespaces();
        List<Identity> usable = IdentityMap.read(dated.xdm()).stream()
                .map(item -> namespaces.canon().of(item.identity()))
                .filter(identity -> Junk.reason(identity.id()).isEmpty())
                .toList();
        List<Identity> personal = usable.stream().filter(namespaces::isPersonal).toList();
        return personal.isEmpty() ? usable : personal;
    }

    /**
     * Has a profile's opt-outs stand without it. Each of its personal identities then speaks for itself, so that the
     * person can say yes again under any of them, though not from another account.
     *
     * @param mapped the addresses that activations take from its attributes
     */
    public void outlive(Tx tx, List<Identity> identities, Collection<Identity> mapped) {
        Set<String> personal = register.hashes(
                identities.stream().filter(register.namespaces()::isPersonal).toList());
        List<Refusal> own = Register.ofPeople(tx, register.hashes(identities));
        Register.delete(
                tx,
                own.stream()
                        .filter(refusal ->
                                refusal.kind() != Refusal.Kind.ID_SPECIFIC && personal.contains(refusal.address()))
                        .toList());
        Register.save(
                tx,
                own.stream()
                        .filter(Refusal::barsHolder)
                        .flatMap(refusal ->
                                standAlone(identities, mapped, refusal.person(), refusal.purpose(), refusal.at())
                                        .stream())
                        .toList());
    }

    /** @param person speaks for the devices and mapped addresses */
    private Collection<Refusal> standAlone(
            List<Identity> identities, Collection<Identity> mapped, String person, Purpose purpose, Instant at) {
        String account = identities.stream()
                .filter(register::isAccount)
                .findFirst()
                .map(identity -> register.hashes(identity).get(0))
                .orElse("");
        Map<String, Refusal> byAddress = new HashMap<>();
        // A phone in clear goes first, so that a yes lifts both of its keys.
        identities.stream()
                .filter(register.namespaces()::isPersonal)
                .map(register::addresses)
                .sorted(Comparator.comparing(addresses -> -addresses.size()))
                .forEach(addresses -> addresses.forEach(address -> byAddress.putIfAbsent(
                        address.hash(),
                        address.refused(
                                purpose, Refusal.Kind.ERASED, addresses.get(0).hash(), account, at))));
        Stream.concat(identities.stream(), mapped.stream())
                .flatMap(identity -> register.addresses(identity).stream())
                .forEach(address -> byAddress.putIfAbsent(
                        address.hash(), address.refused(purpose, Refusal.Kind.ADDRESS, person, "", at)));
        return byAddress.values();
    }

    /** Enters the noes of someone who has been erased. Returns the fingerprints of the addresses. */
    public Set<Long> refuse(Tx tx, List<Identity> identities, List<Choice> choices) {
        List<Refusal> refusals = new ArrayList<>();
        for (Choice no : choices.stream().filter(choice -> !choice.yes()).toList()) {
            String person =
                    register.hashes(register.namespaces().lead(identities)).get(0);
            Identity only = no.only();
            refusals.addAll(
                    only == null
                            ? standAlone(identities, List.of(), person, no.purpose(), no.at())
                            : register.addresses(only).stream()
                                    .map(address -> address.refused(
                                            no.purpose(), Refusal.Kind.ID_SPECIFIC, person, "", no.at()))
                                    .toList());
        }
        Register.save(tx, refusals);
        return refusals.stream().map(register::fingerprint).collect(Collectors.toSet());
    }

    public static void expire(Tx tx, Instant cutoff) {
        tx.update("DELETE FROM erased WHERE erased_at < ?", cutoff);
    }
}
