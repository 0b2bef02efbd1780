package dev.usher.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command. It exits with 1 if anything was lost or wrong; a missed target is only reported. */
@Command(name = "benchmark", mixinStandardHelpOptions = true, description = "Measures Usher beside its baselines.")
public final class Benchmark implements Callable<Integer> {
    enum Work {
        WEBHOOK,
        HEARTBEATS,
        LATENCY,
        AUDIENCES,
        HISTORY,
        PROFILES,
        HANGING,
        BACKFILL,
        START,
        OVERLOAD
    }

    @Parameters(paramLabel = "WORK", description = "Any of ${COMPLETION-CANDIDATES}. All of them by default.")
    private List<Work> chosen = new ArrayList<>();

    @Option(names = "--jar", required = true, description = "The jar to measure.")
    private Path jar;

    @Option(names = "--postgresql", description = "Use a PostgreSQL server, which it starts, instead of SQLite.")
    private boolean postgresql;

    @Option(names = "--runs", defaultValue = "3", description = "Measured runs behind each median (3).")
    private int runs;

    @Option(names = "--seconds", defaultValue = "6", description = "Length of a run (6).")
    private int seconds;

    @Option(names = "--warm-up", defaultValue = "60", description = "Seconds of load before the first run (60).")
    private int warmUp;

    @Option(names = "--no-baselines", description = "Measure Usher alone.")
    private boolean alone;

    @Option(names = "--jvm-option", description = "For Usher's JVM, such as -XX:StartFlightRecording. Repeatable.")
    private List<String> jvmOptions = new ArrayList<>();

    public static void main(String[] arguments) {
        System.setProperty("org.slf4j.simpleLogger.defaultLogLevel", "error");
        System.exit(new CommandLine(new Benchmark())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException {
        Set<Work> works = chosen.isEmpty() ? EnumSet.allOf(Work.class) : EnumSet.copyOf(chosen);
        Report report = new Report();
        try (Stores stores = new Stores(postgresql);
                Webhook webhook = new Webhook()) {
            Rig rig = new Rig(
                    jar,
                    jvmOptions,
                    stores,
                    webhook,
                    new Runs(runs, Duration.ofSeconds(seconds), Duration.ofSeconds(warmUp)),
                    report);
            Events events = new Events(rig);
            Map<Set<Work>, Runnable> steps = new LinkedHashMap<>();
            steps.put(Set.of(Work.START), () -> new Start(rig).measure());
            steps.put(
                    Set.of(Work.WEBHOOK, Work.LATENCY, Work.HANGING),
                    () -> events.measure(works.contains(Work.LATENCY), works.contains(Work.HANGING)));
            if (!alone) {
                steps.put(Set.of(Work.WEBHOOK), events::compare);
            }
            steps.put(Set.of(Work.HEARTBEATS), () -> new Heartbeats(rig).measure(!alone));
            steps.put(Set.of(Work.AUDIENCES), () -> new ManyAudiences(rig).measure());
            steps.put(Set.of(Work.HISTORY), () -> new LongHistories(rig).measure());
            steps.put(
                    Set.of(Work.PROFILES, Work.BACKFILL),
                    () -> new ManyProfiles(rig)
                            .measure(
                                    works.contains(Work.BACKFILL)
                                            ? OptionalDouble.of(events.rate())
                                            : OptionalDouble.empty()));
            steps.put(Set.of(Work.OVERLOAD), () -> new Overload(rig).measure());
            steps.forEach((covered, step) -> {
                if (!Collections.disjoint(covered, works)) {
                    report.attempt(covered.toString(), step);
                }
            });
        } finally {
            System.out.println(report.table(postgresql ? "PostgreSQL" : "SQLite", runs));
        }
        return report.anyFailed() ? 1 : 0;
    }
}
