package dev.usher.config;

import dev.usher.access.Audit;
import dev.usher.cluster.Cluster;
import dev.usher.cluster.Lease;
import dev.usher.http.BodyStream;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import io.vertx.core.http.HttpMethod;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Exports a server's set-up, and applies folders to it, one at a time across all nodes. Blocks. */
public final class Config {
    private static final String PATH = "/admin/v1/config";
    private static final Duration LEASE_TERM = Duration.ofSeconds(30);
    private static final Duration LEASE_POLL = Duration.ofMillis(200);
    private static final int LEASE_TRIES = 300;

    private final Stores stores;
    private final Cluster cluster;
    private final Function<Stores, Copy> copier;

    /** A set-up that can be changed to no effect, and is gone once closed. */
    public interface Copy extends AutoCloseable {
        Stores stores();

        @Override
        void close();
    }

    public Config(Stores stores, Cluster cluster, Function<Stores, Copy> copier) {
        this.stores = stores;
        this.cluster = cluster;
        this.copier = copier;
    }

    public void mount(Routes routes) {
        routes.admin().get(PATH, call -> Reply.ok(export())).streamed(HttpMethod.POST, PATH, this::apply);
    }

    private synchronized Export export() {
        return Export.of(new SetUp(stores));
    }

    private Reply apply(Call call) {
        // JSON's escapes can double the size of the files.
        byte[] bytes = BodyStream.upTo(call, 2 * Folder.MAX_BYTES)
                .orElseThrow(() -> new Problem(413, "The body is larger than this route's limit of 32 MB."));
        Fields body = Fields.of(Json.parse(bytes)).only("files", "dryRun");
        Report report = apply(Folder.of(body.object("files")), body.flag("dryRun", false));
        Audit.describe(
                call,
                (report.dryRun() ? "Tried a folder: " : "Applied a folder: ")
                        + (report.changes().isEmpty() ? "no change" : "")
                        + report.changes().stream().map(Report.Change::file).collect(Collectors.joining(", ")));
        return Reply.ok(report);
    }

    /** Changes nothing unless every file passes on a copy first. */
    public synchronized Report apply(Folder folder, boolean dryRun) {
        Lease lease = awaitLease();
        try (Copy copy = copier.apply(stores)) {
            SetUp trial = new SetUp(copy.stores());
            Plan plan = new Plan(trial, stores.connections().reader().environment(), () -> keep(lease));
            List<Plan.Step> steps = plan.steps(folder);
            SetUp result = dryRun ? trial : carryOut(steps, lease);
            List<String> warnings = new ArrayList<>(folder.warnings());
            for (Plan.Step step : steps) {
                ConfigFile file = step.file();
                result.find(file.kind, file.name).stream()
                        .flatMap(id -> result.section(file.kind).warnings(id).stream())
                        .forEach(warning -> warnings.add(file.path + ": " + warning));
            }
            return new Report(
                    dryRun,
                    steps.stream().map(Plan.Step::change).toList(),
                    plan.files().size() - steps.size(),
                    leftAlone(trial, plan.files()),
                    warnings);
        } finally {
            lease.release();
        }
    }

    private SetUp carryOut(List<Plan.Step> steps, Lease lease) {
        SetUp live = new SetUp(stores);
        for (int done = 0; done < steps.size(); done++) {
            ConfigFile file = steps.get(done).file();
            try {
                keep(lease);
                live.put(file.kind, file.name, steps.get(done).document());
            } catch (BadInput | Problem e) {
                throw Problem.conflict("The server was changed by someone else meanwhile, after " + done + " of "
                        + steps.size() + " changes. Apply the folder again. " + file.locate(e));
            }
        }
        if (steps.stream().anyMatch(step -> step.file().kind == Kind.DESTINATION)) {
            live.activations().newlyPaused().forEach(live.activations()::resume);
        }
        return live;
    }

    /** What every server starts with is not worth a mention. */
    private static List<Report.Thing> leftAlone(SetUp setUp, Set<ConfigFile> files) {
        Set<List<Object>> inFolder = files.stream()
                .map(file -> List.<Object>of(file.kind, file.kind.key(file.name)))
                .collect(Collectors.toSet());
        return Stream.of(Kind.values())
                .flatMap(kind -> setUp.names(kind).entrySet().stream()
                        .filter(thing ->
                                kind == Kind.NAMESPACE || !thing.getKey().equals("default"))
                        .map(Map.Entry::getValue)
                        .filter(name -> !inFolder.contains(List.<Object>of(kind, kind.key(name))))
                        .sorted()
                        .map(name -> new Report.Thing(kind.label(), name)))
                .toList();
    }

    /** Nodes that start together with the same folder would otherwise each create what it holds. */
    private Lease awaitLease() {
        for (int i = 0; i < LEASE_TRIES; i++) {
            Optional<Lease> lease = cluster.acquire("config", LEASE_TERM);
            if (lease.isPresent()) {
                stores.database().refresh();
                return lease.get();
            }
            LockSupport.parkNanos(LEASE_POLL.toNanos());
        }
        throw Problem.conflict("Another node has been applying a folder for a minute. Try again when it is done.");
    }

    private static void keep(Lease lease) {
        if (lease.left().compareTo(LEASE_TERM.dividedBy(2)) < 0 && !lease.renew(LEASE_TERM, "")) {
            throw Problem.conflict("Another node has begun to apply a folder.");
        }
    }
}
