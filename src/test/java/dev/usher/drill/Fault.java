package dev.usher.drill;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Something that goes wrong, and is put right a little later. */
enum Fault {
    KILL(Setup.EMBEDDED, (rig, partner) -> rig.killANode()),
    HANG(Setup.EMBEDDED, (rig, partner) -> partner.misbehave(Partner.Mood.HANGING)),
    FREEZE(Setup.EMBEDDED, (rig, partner) -> rig.freezeANode()),
    RESET(Setup.EMBEDDED, (rig, partner) -> partner.misbehave(Partner.Mood.RESETTING)),
    THROTTLE(Setup.EMBEDDED, (rig, partner) -> partner.misbehave(Partner.Mood.THROTTLING)),
    REVOKE(Setup.EMBEDDED, (rig, partner) -> partner.revokeTokens()),
    DATABASE_RESTART(Setup.POSTGRESQL, (rig, partner) -> rig.restartDatabase()),
    JOIN(Setup.POSTGRESQL, (rig, partner) -> rig.replaceANode()),
    BROKER_RESTART(Setup.KAFKA, (rig, partner) -> rig.restartBroker());

    private final Setup from;
    private final BiConsumer<Rig, Partner> action;

    Fault(Setup from, BiConsumer<Rig, Partner> action) {
        this.from = from;
        this.action = action;
    }

    /** Each kind that the set-up can have, equally often, in random order. */
    static List<Fault> plan(Setup setup, int count, Random random) {
        List<Fault> kinds = Stream.of(values())
                .filter(fault -> fault.from.compareTo(setup) <= 0)
                .toList();
        List<Fault> plan = IntStream.range(0, count)
                .mapToObj(i -> kinds.get(i % kinds.size()))
                .collect(Collectors.toList());
        Collections.shuffle(plan, random);
        return plan;
    }

    void strike(Rig rig, Partner partner) {
        action.accept(rig, partner);
    }

    /** Faults last for real time, since real processes keep real time. */
    static void last(Duration time) {
        new CompletableFuture<>()
                .completeOnTimeout(null, time.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }
}
