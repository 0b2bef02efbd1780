package dev.usher.privacy;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Forgetting;
import dev.usher.activation.MappedAddresses;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.db.Worker;
import dev.usher.identity.Graph;
import dev.usher.journal.Journal;
import dev.usher.json.Json;
import dev.usher.privacy.PrivacyJob.Status;
import dev.usher.privacy.PrivacyJob.Subject;
import dev.usher.profile.Events;
import dev.usher.profile.ProfileViews;
import dev.usher.profile.Profiles;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Carries out privacy jobs in the order they came, on a thread of its own. */
public final class PrivacyWork implements AutoCloseable {
    private static final Duration REST_AFTER_LONG_READ = Duration.ofSeconds(3);
    private static final int WATCHED = 10_000;
    private static final String NOBODY =
            "Nobody was found: no profile has any of these ids, in any spelling or hash, or as a mapped attribute.";

    private final Database database;
    private final Journal journal;
    private final PrivacyJobs jobs;
    private final Erasure erasure;
    private final ProfileViews views;
    private final Clock clock;
    private final Worker worker = new Worker("privacy", Duration.ofMillis(250), () -> startNext() || finishErasures());
    private long restUntilNanos = System.nanoTime();

    public PrivacyWork(
            Database database, Journal journal, PrivacyJobs jobs, Erasure erasure, ProfileViews views, Clock clock) {
        this.journal = journal;
        this.database = database;
        this.jobs = jobs;
        this.erasure = erasure;
        this.views = views;
        this.clock = clock;
        worker.start();
    }

    private boolean startNext() {
        if (database.read(this::next).isEmpty()) {
            return false;
        }
        List<Forgetting.Person> erased =
                database.write(tx -> next(tx).map(job -> start(tx, job)).orElse(List.of()));
        if (!erased.isEmpty()) {
            erasure.purge(database, erased);
        }
        return true;
    }

    /** Returns whom it erased. */
    private List<Forgetting.Person> start(Tx tx, PrivacyJob job) {
        Subject given = requireNonNull(job.subject());
        Subject subject = new Subject(
                given.key(),
                given.identities().stream()
                        .map(views.namespaces().canon()::of)
                        .distinct()
                        .toList(),
                List.of());
        if (job.action() == PrivacyJob.Action.ACCESS) {
            access(tx, job, subject);
            return List.of();
        }
        List<Forgetting.Person> erased = erasure.begin(tx, subject.identities(), clock.instant());
        jobs.update(
                tx,
                job,
                Status.PROCESSING,
                profiles(erased) == 0 ? NOBODY : "The profile is erased; destinations are being told.",
                new Subject(subject.key(), subject.identities(), erased),
                clock.instant());
        return erased;
    }

    private Optional<PrivacyJob> next(Tx tx) {
        return jobs.with(tx, Status.SUBMITTED, 1).stream()
                .findFirst()
                .filter(job -> journal.isApplied(tx, job.after()) && !MappedAddresses.isWalking(tx));
    }

    private void access(Tx tx, PrivacyJob job, Subject subject) {
        ArrayNode profiles = Json.array();
        Set<Identity> identities = new LinkedHashSet<>(subject.identities());
        for (Graph graph : erasure.find(tx, subject.identities())) {
            identities.addAll(graph.identities());
            ObjectNode profile = views.view(tx, graph);
            profile.set("links", Json.tree(graph.links()));
            profile.set("fragments", Json.tree(Profiles.load(tx, graph).fragments()));
            profile.putArray("events")
                    .addAll(Events.of(tx, graph).stream().map(Event::xdm).toList());
            profiles.add(profile);
        }
        jobs.saveResult(tx, job, Json.object().set("profiles", profiles));
        jobs.update(
                tx,
                job,
                Status.COMPLETE,
                (profiles.isEmpty() ? NOBODY + " " : "") + "Profiles found: " + profiles.size() + ".",
                new Subject(subject.key(), List.copyOf(identities), List.of()),
                clock.instant());
    }

    private boolean finishErasures() {
        if (restUntilNanos - System.nanoTime() > 0) {
            return false;
        }
        List<PrivacyJob> ready = new ArrayList<>();
        for (PrivacyJob job : database.<List<PrivacyJob>>read(tx -> jobs.with(tx, Status.PROCESSING, WATCHED))) {
            Optional<String> obstacle = database.read(tx -> obstacle(tx, job));
            if (obstacle.isEmpty() && database.<Boolean>write(tx -> forget(tx, job))) {
                ready.add(job);
            }
            obstacle.filter(reason -> !reason.equals(job.message()))
                    .ifPresent(reason -> database.run(tx -> jobs.explain(tx, job, reason)));
        }
        if (!ready.isEmpty()) {
            // Again, in case a crash came between the erasure and its first purge.
            erasure.purge(
                    database,
                    ready.stream().flatMap(job -> people(job).stream()).toList());
        }
        // Only now is the person out of the database's files too.
        if (!ready.isEmpty() && !database.dropOldCopies()) {
            database.run(tx -> ready.forEach(job -> jobs.explain(
                    tx, job, "A long read, such as a backup, still holds old copies of the erased rows.")));
            // Each try holds the writers up.
            restUntilNanos = System.nanoTime() + REST_AFTER_LONG_READ.toNanos();
            return false;
        }
        if (!ready.isEmpty()) {
            database.run(tx -> ready.forEach(job -> jobs.update(
                    tx,
                    job,
                    Status.COMPLETE,
                    (profiles(people(job)) == 0 ? NOBODY + " " : "") + "Profiles erased: " + profiles(people(job))
                            + ".",
                    null,
                    clock.instant())));
        }
        return !ready.isEmpty();
    }

    private Optional<String> obstacle(Tx tx, PrivacyJob job) {
        return people(job).stream()
                .flatMap(person -> erasure.forgetting().obstacle(tx, person).stream())
                .findFirst();
    }

    private boolean forget(Tx tx, PrivacyJob job) {
        if (obstacle(tx, job).isPresent()) {
            return false;
        }
        people(job).forEach(person -> erasure.forgetting().finish(tx, person));
        jobs.eraseResults(
                tx,
                people(job).stream()
                        .flatMap(person -> person.identities().stream())
                        .collect(Collectors.toSet()),
                job.requestId());
        return true;
    }

    private static long profiles(List<Forgetting.Person> people) {
        return people.stream().filter(person -> person.profileId() > 0).count();
    }

    private static List<Forgetting.Person> people(PrivacyJob job) {
        return requireNonNull(job.subject()).erased();
    }

    @Override
    public void close() {
        worker.close();
    }
}
