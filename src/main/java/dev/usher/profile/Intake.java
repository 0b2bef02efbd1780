package dev.usher.profile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Namespaces;
import dev.usher.identity.Stitching;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Adds events and records to profiles: drops repeats, stitches, stores, and says which profiles that touched. */
public record Intake(Namespaces namespaces, KnownFields knownFields, EventRetention retention) {
    private static final int EXPIRED_PER_STEP = 500;

    /** An event or record on its way in. */
    public sealed interface Input {
        ObjectNode xdm();

        /** @param json the event's XDM, written out */
        record OfEvent(Event event, Instant receivedAt, String json) implements Input {
            public OfEvent(Event event, Instant receivedAt) {
                this(event, receivedAt, Json.write(event.xdm()));
            }

            @Override
            public ObjectNode xdm() {
                return event.xdm();
            }
        }

        record OfRecord(ProfileRecord record) implements Input {
            @Override
            public ObjectNode xdm() {
                return record.xdm();
            }
        }
    }

    /**
     * @param retired profiles that were merged into others
     * @param ownerless inputs that took no effect, since each of their identities is junk
     */
    public record Outcome(List<Touch> touches, Set<Long> retired, List<Input> ownerless) {}

    /** @param retractedIds events to remove first */
    public Outcome apply(Tx tx, List<Input> inputs, Collection<String> retractedIds) {
        Set<Identity> lostEvents = Set.copyOf(Events.retract(tx, retractedIds));
        List<Input> fresh = withoutRepeats(tx, inputs);
        Set<Identity> identities = new HashSet<>(lostEvents);
        fresh.forEach(input -> IdentityMap.read(input.xdm()).forEach(item -> identities.add(item.identity())));
        Stitching stitching = new Stitching(tx, namespaces, identities);

        List<Events.Arrival> events = new ArrayList<>();
        List<Owned<ProfileRecord>> records = new ArrayList<>();
        List<Input> ownerless = new ArrayList<>();
        for (Input input : fresh) {
            List<IdentityMap.Item> items = IdentityMap.read(input.xdm());
            if (input instanceof Input.OfEvent in) {
                stitching
                        .link(items, in.event().timestamp(), in.event().id())
                        .ifPresentOrElse(
                                owner -> {
                                    events.add(new Events.Arrival(owner, in.event(), in.receivedAt(), in.json()));
                                    consentIn(in.event())
                                            .ifPresent(consent -> records.addAll(owned(stitching, owner, consent)));
                                },
                                () -> ownerless.add(input));
            } else if (input instanceof Input.OfRecord in) {
                stitching
                        .link(
                                items,
                                in.record().timestamp(),
                                "a record in the dataset " + in.record().datasetId())
                        .ifPresentOrElse(
                                owner -> records.addAll(owned(stitching, owner, in.record())),
                                () -> ownerless.add(input));
            }
        }
        Stitching.Outcome stitched = stitching.save();
        return new Outcome(store(tx, stitched, events, records, lostEvents), stitched.retired(), ownerless);
    }

    private static List<Input> withoutRepeats(Tx tx, List<Input> inputs) {
        Set<String> seen = Events.known(
                tx,
                inputs.stream()
                        .flatMap(input -> input instanceof Input.OfEvent in
                                ? Stream.of(in.event().id())
                                : Stream.empty())
                        .toList());
        return inputs.stream()
                .filter(input -> !(input instanceof Input.OfEvent in)
                        || seen.add(in.event().id()))
                .toList();
    }

    /** An opt-out made on a device is also kept with the person, who must not be sent again when the device passes on. */
    private static List<Owned<ProfileRecord>> owned(Stitching stitching, Identity owner, ProfileRecord record) {
        return Stream.concat(
                        Stream.of(new Owned<>(owner, record)),
                        Consent.refusalsIn(record)
                                .map(refusals -> new Owned<>(stitching.leadOf(owner), refusals))
                                .stream())
                .toList();
    }

    /** A choice made in an event holds for the profile, like one sent in a record. */
    private static Optional<ProfileRecord> consentIn(Event event) {
        return event.xdm().get(Consent.FIELD) instanceof ObjectNode consents
                ? Optional.of(new ProfileRecord(
                        ProfileRecord.DEFAULT_DATASET,
                        event.timestamp(),
                        Json.object().set(Consent.FIELD, consents)))
                : Optional.empty();
    }

    private List<Touch> store(
            Tx tx,
            Stitching.Outcome stitched,
            List<Events.Arrival> events,
            List<Owned<ProfileRecord>> records,
            Set<Identity> lostEvents) {
        List<Owned<Event>> closes = events.stream()
                .filter(arrival -> arrival.event().type().equals(Viewing.CLOSE_EVENT))
                .map(arrival -> new Owned<>(arrival.owner(), arrival.event()))
                .toList();
        Map<Long, Histories.Change> histories = Histories.add(tx, stitched, events, retention.perProfile());
        Profiles.applyRecords(tx, records);
        Profiles.addViewing(tx, closes);
        knownFields.notice(
                tx,
                KnownFields.Scope.EVENT,
                events.stream().map(arrival -> arrival.event().xdm()).toList());
        knownFields.notice(
                tx,
                KnownFields.Scope.PROFILE,
                records.stream().map(record -> record.value().xdm()).toList());

        Set<Identity> newAttributes = Stream.concat(records.stream(), closes.stream())
                .map(Owned::owner)
                .collect(Collectors.toSet());
        List<Touch> touches = new ArrayList<>();
        for (Graph graph : stitched.graphs()) {
            Histories.Change history = requireNonNull(histories.get(graph.profileId()));
            Set<String> types = new HashSet<>();
            history.added().forEach(event -> types.add(event.type().toLowerCase(Locale.ROOT)));
            history.dropped().forEach(event -> types.add(event.type().toLowerCase(Locale.ROOT)));
            boolean whole = stitched.regrouped().contains(graph.profileId())
                    || !Collections.disjoint(lostEvents, graph.identities());
            Touch.Extent extent = stitched.fresh().contains(graph.profileId())
                    ? Touch.Extent.NEW
                    : whole ? Touch.Extent.WHOLE : Touch.Extent.PART;
            touches.add(
                    new Touch(graph, extent, !Collections.disjoint(newAttributes, graph.identities()), types, history));
        }
        return touches;
    }

    public boolean hasExpired(Tx tx, Instant now) {
        return Events.anyReceivedBefore(tx, now.minus(retention.time()));
    }

    /** Removes some of the events that are past retention. */
    public List<Touch> expire(Tx tx, Instant now) {
        return Graphs.holding(tx, Events.expire(tx, now.minus(retention.time()), EXPIRED_PER_STEP)).stream()
                .map(Touch::whole)
                .toList();
    }
}
