package dev.usher.pipeline;

import dev.usher.activation.MappedAddresses;
import dev.usher.activation.Marking;
import dev.usher.audience.ProfileChange;
import dev.usher.audience.Qualifier;
import dev.usher.collect.Datastream;
import dev.usher.collect.Datastreams;
import dev.usher.dataset.Ingest;
import dev.usher.db.Tx;
import dev.usher.feed.Feeds;
import dev.usher.feed.Forwarded;
import dev.usher.journal.Entry;
import dev.usher.journal.Quarantine;
import dev.usher.media.Opening;
import dev.usher.media.Playbacks;
import dev.usher.media.PlayerMessage;
import dev.usher.media.Reported;
import dev.usher.media.ScheduleMatcher;
import dev.usher.profile.Events;
import dev.usher.profile.Intake;
import dev.usher.profile.Touch;
import dev.usher.register.Erased;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The stages that a journal batch passes through, in order.
 */
public record Stages(
        Ingest ingest,
        Datastreams datastreams,
        Playbacks playbacks,
        Feeds feeds,
        Intake intake,
        Qualifier qualifier,
        Marking marking) {

    void apply(Tx tx, List<Entry> entries, Instant now) {
        List<Intake.Input> inputs = new ArrayList<>();
        List<Entry> fromPlayers = new ArrayList<>();
        List<Forwarded> forwarded = new ArrayList<>();
        for (Entry entry : ingest.apply(tx, entries, erased(), now)) {
            switch (entry.kind()) {
                case EVENT -> inputs.add(new Intake.Input.OfEvent(entry.event(), entry.receivedAt(), entry.body()));
                case FORWARDED_EVENT -> {
                    Forwarded event = Forwarded.of(entry);
                    forwarded.add(event);
                    inputs.add(new Intake.Input.OfEvent(event.event(), entry.receivedAt()));
                }
                case RECORD -> inputs.add(new Intake.Input.OfRecord(entry.record(), entry.receivedAt()));
                case PLAYBACK -> fromPlayers.add(entry);
                case SUBMISSION -> throw new IllegalStateException("Ingest passes on no submission");
            }
        }
        List<Forwarded> firsts = firsts(
                tx,
                erased().without(
                                tx,
                                forwarded,
                                one -> Optional.of(
                                        new Erased.Dated(one.xdm(), one.event().timestamp()))));
        if (fromPlayers.isEmpty()) {
            take(tx, inputs, List.of(), now);
        } else {
            take(tx, inputs, playbacks.apply(tx, erased().without(tx, fromPlayers, Stages::started)), now);
        }
        feeds.add(tx, firsts);
    }

    private Erased erased() {
        return new Erased(intake.register());
    }

    /** Only a download can be of a viewing from before an erasure, as that ends every open playback. */
    private static Optional<Erased.Dated> started(Entry entry) {
        if (!entry.body().contains(Opening.Mode.DOWNLOADED.name())) {
            return Optional.empty();
        }
        PlayerMessage message = PlayerMessage.of(entry);
        return Optional.ofNullable(message.opening())
                .map(opening -> new Erased.Dated(
                        opening.xdm(),
                        Instant.ofEpochMilli(message.events().get(0).at())));
    }

    /** Call it before the events are stored, while a repeat can still be told from a first. */
    private static List<Forwarded> firsts(Tx tx, List<Forwarded> events) {
        if (events.isEmpty()) {
            return events;
        }
        Set<String> seen =
                Events.known(tx, events.stream().map(one -> one.event().id()).toList());
        return events.stream().filter(one -> seen.add(one.event().id())).toList();
    }

    private void take(Tx tx, List<Intake.Input> others, Playbacks.Outcome media, Instant now) {
        ingest.keep(
                tx,
                media.reported(),
                id -> datastreams.find(id).map(Datastream::datasetId).orElse(""),
                now);
        Stream<Event> reported =
                media.reported().stream().filter(Reported::hasIdentity).map(Reported::event);
        Stream<Intake.Input> events = Stream.concat(reported, media.schedule().added().stream())
                .map(event -> new Intake.Input.OfEvent(event, now));
        take(
                tx,
                Stream.concat(others.stream(), events).toList(),
                media.schedule().retractedIds(),
                now);
        feeds.add(tx, media.reported().stream().map(Forwarded::of).toList());
    }

    private void take(Tx tx, List<Intake.Input> inputs, Collection<String> retractedIds, Instant now) {
        if (inputs.isEmpty() && retractedIds.isEmpty()) {
            return;
        }
        Instant since = inputs.stream()
                .map(input -> input instanceof Intake.Input.OfEvent in ? in.receivedAt() : now)
                .min(Comparator.naturalOrder())
                .orElse(now);
        Intake.Outcome outcome = intake.apply(tx, inputs, retractedIds);
        outcome.ownerless()
                .forEach(
                        input -> Quarantine.add(
                                tx,
                                entryOf(input, now),
                                "Every identity is a placeholder such as \"null\" or all zeros, so this belongs to no profile. Send at least one real id."));
        requalify(tx, outcome.touches(), outcome.retired(), outcome.refused(), since, now);
    }

    void requalify(Tx tx, List<Touch> touches, Set<Long> retired, Set<Long> refused, Instant since, Instant now) {
        List<ProfileChange> changes = new ArrayList<>(qualifier.retire(tx, retired, now));
        changes.addAll(qualifier.requalify(tx, touches, now));
        marking.mark(tx, changes, refused, since);
    }

    private static Entry entryOf(Intake.Input input, Instant now) {
        return input instanceof Intake.Input.OfEvent in
                ? Entry.of(in.event(), in.receivedAt())
                : Entry.of(((Intake.Input.OfRecord) input).record(), now);
    }

    /** The work that time brings, as opposed to the journal. */
    List<Chore> chores() {
        return List.of(
                new Chore(
                        "waiting playbacks",
                        playbacks::hasDue,
                        (tx, now) -> take(tx, List.of(), playbacks.advance(tx, now), now)),
                new Chore(
                        "changed schedules",
                        (tx, now) -> ScheduleMatcher.hasJob(tx),
                        (tx, now) -> take(
                                tx, List.of(), new Playbacks.Outcome(List.of(), ScheduleMatcher.continueJob(tx)), now)),
                new Chore("playback retention", playbacks::hasExpired, playbacks::expire),
                Chore.every(Duration.ofHours(1), "feed retention", feeds::expire),
                new Chore(
                        "lapsed windows",
                        qualifier::hasDue,
                        (tx, now) -> marking.mark(tx, qualifier.recheck(tx, now), now)),
                new Chore(
                        "audience jobs",
                        (tx, now) -> qualifier.hasJob(tx),
                        (tx, now) -> marking.mark(tx, qualifier.continueJob(tx, now), now)),
                new Chore("mapped addresses", (tx, now) -> MappedAddresses.isWalking(tx), marking::continueWalk),
                new Chore(
                        "event retention",
                        intake::hasExpired,
                        (tx, now) -> marking.mark(tx, qualifier.requalify(tx, intake.expire(tx, now), now), now)));
    }
}
