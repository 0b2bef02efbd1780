package dev.usher.drill;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Sends events while faults strike, lets things settle, and checks the outcome. */
record Drill(Setup setup, int events, int faults, long seed, Path folder) {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    /** @param plant breaks the product on purpose, before the first event */
    Checker.Result run(Consumer<Rig> plant) {
        Random random = new Random(seed);
        Instant began = Instant.now();
        List<Viewer> viewers = IntStream.range(0, events / Viewer.EVENTS)
                .mapToObj(i -> new Viewer(i, began.minusSeconds(300), random))
                .toList();
        int steps = viewers.stream().mapToInt(Viewer::stepsLeft).sum();
        try (Rig rig = new Rig(setup, folder, random);
                Partner partner = new Partner()) {
            rig.start();
            List<Hook> hooks = partner.activate(
                    rig::any, define(rig, "Opted in", Viewer.RULE), define(rig, "Excluded", Viewer.SUPPRESSION_RULE));
            plant.accept(rig);
            int resent = load(rig, partner, viewers, steps, random);
            settle(rig, hooks);

            Checker checker = new Checker(partner.arrivals(), deliveries(rig));
            viewers.parallelStream().forEach(viewer -> {
                String path = Site.profilePath("ECID:" + viewer.ecid);
                checker.check(
                        viewer.expected(),
                        rig.any().get(path).json(),
                        rig.any().get(path + "/events").json().path("items"));
            });
            List<Checker.Standing> standings =
                    viewers.stream().map(Viewer::standing).toList();
            checker.checkDestinations(standings);
            System.out.printf(
                    "Drill on %s, seed %d: %d events and %d records acknowledged (%d tries repeated), %d faults, %d opt-outs seen to take effect, %d requests arrived, %d s%n  %s%n",
                    setup,
                    seed,
                    events,
                    steps - events,
                    resent,
                    faults,
                    standings.stream()
                            .filter(one -> one.barredSince().isPresent())
                            .count(),
                    partner.arrivals().size(),
                    Duration.between(began, Instant.now()).toSeconds(),
                    checker.result());
            return checker.result();
        }
    }

    private static String define(Rig rig, String name, String rule) {
        return rig.any()
                .post(Site.DEFINITIONS, Site.definition(name, rule))
                .expect(200)
                .at("/id");
    }

    private static List<JsonNode> deliveries(Rig rig) {
        List<JsonNode> all = new ArrayList<>();
        for (String after = ""; after != null; ) {
            JsonNode page = rig.any()
                    .get(Hook.DELIVERIES + "?limit=1000&after=" + after)
                    .expect(200)
                    .json();
            page.path("items").forEach(all::add);
            after = page.path("next").textValue();
        }
        return all;
    }

    /** Events flow for as long as each fault lasts, and it strikes at a random moment among them. */
    private int load(Rig rig, Partner partner, List<Viewer> viewers, int steps, Random random) {
        int share = steps / Math.max(1, faults);
        try (Generator generator = new Generator(rig::any, viewers)) {
            int allowed = 0;
            for (Fault fault : Fault.plan(setup, faults, random)) {
                int strikeAt = allowed + 1 + random.nextInt(share / 2);
                generator.allow(share);
                allowed += share;
                await().atMost(PATIENCE)
                        .pollInterval(Duration.ofMillis(2))
                        .until(() -> generator.acknowledged() >= strikeAt);
                fault.strike(rig, partner);
            }
            generator.allow(steps - allowed);
            await().atMost(PATIENCE).until(() -> generator.acknowledged() == steps);
            return generator.resent();
        }
    }

    /** Resuming only cuts the waits between retries short, and mends a pause after two revocations in one trip. */
    private static void settle(Rig rig, List<Hook> hooks) {
        await().atMost(PATIENCE)
                .pollInterval(Duration.ofMillis(500))
                .during(Duration.ofSeconds(1))
                .ignoreExceptions()
                .untilAsserted(() -> {
                    assertThat(rig.any().get("/metrics").text()).contains("usher_journal_unprocessed 0.0");
                    hooks.stream().filter(hook -> needsResuming(rig, hook)).forEach(hook -> hook.act("resume"));
                    hooks.forEach(hook -> assertThat(hook.isIdle())
                            .as(() -> "idle: " + hook.view())
                            .isTrue());
                });
    }

    /** Resuming discards the plan that a lane is making, so a backlog that was resumed at every look might never go. */
    private static boolean needsResuming(Rig rig, Hook hook) {
        return !hook.view().path("status").asText().equals("active")
                || !rig.any()
                        .get(Hook.DELIVERIES + "?limit=1&status=retrying&activationId=" + hook.id())
                        .expect(200)
                        .json()
                        .path("items")
                        .isEmpty();
    }
}
