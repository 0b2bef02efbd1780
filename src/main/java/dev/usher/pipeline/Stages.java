package dev.usher.pipeline;

import dev.usher.activation.Activations;
import dev.usher.audience.Qualifier;
import dev.usher.collect.Datastream;
import dev.usher.collect.Datastreams;
import dev.usher.dataset.Ingest;
import dev.usher.db.Tx;
import dev.usher.feed.Feeds;
import dev.usher.feed.Forwarded;
import dev.usher.journal.Entry;
import dev.usher.journal.Quarantine;
import dev.usher.media.Playbacks;
import dev.usher.media.Reported;
import dev.usher.media.ScheduleMatcher;
import dev.usher.profile.Events;
import dev.usher.profile.Intake;
import dev.usher.xdm.Event;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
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
        Activations activations) {

    void apply(Tx tx, List<Entry> entries, Instant now) {
        List<Intake.Input> inputs = new ArrayList<>();
        List<Entry> fromPlayers = new ArrayList<>();
        List<Forwarded> forwarded = new ArrayList<>();
        for (Entry entry : ingest.apply(tx, entries, now)) {
            switch (entry.kind()) {
                case EVENT -> inputs.add(new Intake.Input.OfEvent(entry.event(), entry.receivedAt(), entry.body()));
                case FORWARDED_EVENT -> {
                    Forwarded event = Forwarded.of(entry);
                    forwarded.add(event);
                    inputs.add(new Intake.Input.OfEvent(event.event(), entry.receivedAt()));
                }
                case RECORD -> inputs.add(new Intake.Input.OfRecord(entry.record()));
                case PLAYBACK -> fromPlayers.add(entry);
                case SUBMISSION -> throw new IllegalStateException("Ingest passes on no submission");
            }
        }
        forwardOnce(tx, forwarded);
        if (fromPlayers.isEmpty()) {
            take(tx, inputs, List.of(), now);
        } else {
            take(tx, inputs, playbacks.apply(tx, fromPlayers), now);
        }
    }

    /** Runs before the events are stored, while a repeat can still be told from a first. */
    private void forwardOnce(Tx tx, List<Forwarded> events) {
        if (!events.isEmpty()) {
            Set<String> seen = Events.known(
                    tx, events.stream().map(one -> one.event().id()).toList());
            feeds.add(
                    tx,
                    events.stream().filter(one -> seen.add(one.event().id())).toList());
        }
    }

    private void take(Tx tx, List<Intake.Input> others, Playbacks.Outcome media, Instant now) {
        feeds.add(tx, media.reported().stream().map(Forwarded::of).toList());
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
        activations.mark(tx, qualifier.retire(tx, outcome.retired(), now), since);
        activations.mark(tx, qualifier.requalify(tx, outcome.touches(), now), since);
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
                        (tx, now) -> activations.mark(tx, qualifier.recheck(tx, now), now)),
                new Chore(
                        "audience jobs",
                        (tx, now) -> qualifier.hasJob(tx),
                        (tx, now) -> activations.mark(tx, qualifier.continueJob(tx, now), now)),
                new Chore(
                        "event retention",
                        intake::hasExpired,
                        (tx, now) -> activations.mark(tx, qualifier.requalify(tx, intake.expire(tx, now), now), now)));
    }
}
