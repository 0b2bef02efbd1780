package dev.usher.simulator;

import dev.usher.simulator.ViewingOptions.Api;
import dev.usher.simulator.ViewingOptions.Feature;
import dev.usher.xdm.Ecid;
import dev.usher.xdm.Sha256;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A small crowd. It begins with viewings that have just ended, so that there is something to see at once, and then
 * someone comes by every few seconds, most of them to watch in real time. One thread does all of it, and the seed
 * decides who does what.
 */
public final class Viewers implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Viewers.class);
    private static final int FIRST_VIEWERS = 8;
    private static final int MOST_VIEWERS = 2000;
    private static final Duration VISIT_EVERY = Duration.ofSeconds(3);
    private static final List<String> PAGES = List.of("poc-test-page", "home", "pricing", "search");
    private static final List<String> FIRST_NAMES =
            List.of("Amara", "Björn", "Chloé", "Dev", "Eun-ji", "Farid", "Grace", "Hugo");
    private static final List<String> PLANS = List.of("premium", "standard", "free");

    private final ScheduledExecutorService thread =
            Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory("viewers", true));
    private final Simulator simulator;
    private final @Nullable BackOffice backOffice;
    private final Random random;
    private final List<Viewer> known = new ArrayList<>();
    private final String sharedTv;
    private boolean failing;

    private record Viewer(String ecid, String crmId, String email) {
        Map<String, String> signedInOn(String device) {
            return Map.of(Ecid.NAMESPACE, device, "CRMID", crmId, "Email_LC_SHA256", Sha256.hex(email));
        }

        /** Players know the device or the customer, never the email: only stitching brings that in. */
        Map<String, String> knownTo(Api api) {
            return api == Api.OPEN_AVT ? Map.of("CRMID", crmId) : Map.of(Ecid.NAMESPACE, ecid);
        }
    }

    private Viewers(Simulator simulator, @Nullable String adminToken, long seed) {
        this.simulator = simulator;
        backOffice = adminToken == null ? null : new BackOffice(simulator.server, adminToken);
        random = new Random(seed);
        sharedTv = Ecid.fromFpid("shared-tv");
    }

    /** @param adminToken without one there are no subscriber records and no schedule */
    public static Viewers start(String baseUrl, @Nullable String adminToken, long seed) {
        return start(new Simulator(baseUrl, Clock.systemUTC()), adminToken, seed);
    }

    public static Viewers start(Simulator simulator, @Nullable String adminToken, long seed) {
        Viewers viewers = new Viewers(simulator, adminToken, seed);
        viewers.thread.execute(viewers::begin);
        return viewers;
    }

    private void begin() {
        // Downloaded viewings come first, since they wait for no reorder window.
        List<Api> apis = List.of(Api.DOWNLOADED, Api.DOWNLOADED, Api.MEDIA_COLLECTION, Api.MEDIA_EDGE, Api.OPEN_AVT);
        for (int i = 0; i < FIRST_VIEWERS; i++) {
            Api api = apis.get(i % apis.size());
            Title title = Title.ON_DEMAND.get(i % Title.ON_DEMAND.size());
            Set<Feature> features =
                    i % 2 == 0 ? Set.of(Feature.ADS, Feature.CHAPTERS) : Set.of(Feature.BUFFERING, Feature.PAUSE);
            attempt(() -> {
                Viewer viewer = newcomer();
                simulator.pageView(Map.of(Ecid.NAMESPACE, viewer.ecid()), PAGES.get(0));
                simulator.viewing(viewer.knownTo(api), new ViewingOptions(api, title, title.seconds(), features));
            });
        }
        attempt(() -> onSharedTv(known.get(0)));
        attempt(() -> onSharedTv(known.get(1)));
        attempt(() -> simulator.viewing(
                known.get(2).knownTo(Api.DOWNLOADED),
                new ViewingOptions(Api.DOWNLOADED, Title.LIVE, 2700, Set.of(Feature.ADS))));
        attempt(() -> simulator.viewing(
                known.get(3).knownTo(Api.MEDIA_EDGE),
                new ViewingOptions(Api.MEDIA_EDGE, pick(Title.ON_DEMAND), 0, Set.of(Feature.ERROR))));
        Stream.of(Api.MEDIA_COLLECTION, Api.MEDIA_EDGE, Api.OPEN_AVT)
                .forEach(api -> attempt(() -> watchNow(pick(known), api)));
        if (backOffice != null) {
            BackOffice office = backOffice;
            repeat(
                    () -> office.uploadSchedule(simulator.clock.instant()),
                    Duration.ZERO,
                    BackOffice.SCHEDULE_AHEAD.dividedBy(2));
        }
        repeat(this::visit, VISIT_EVERY, VISIT_EVERY);
    }

    private void repeat(Runnable work, Duration first, Duration every) {
        thread.scheduleWithFixedDelay(() -> attempt(work), first.toMillis(), every.toMillis(), TimeUnit.MILLISECONDS);
    }

    private Viewer newcomer() {
        String name = "viewer-" + (known.size() + 1);
        Viewer viewer = new Viewer(Ecid.fromFpid(name), name, name + "@example.com");
        known.add(viewer);
        simulator.signIn(viewer.signedInOn(viewer.ecid()));
        if (backOffice != null) {
            backOffice.addSubscriber(Map.of("CRMID", viewer.crmId()), pick(FIRST_NAMES), pick(PLANS));
        }
        return viewer;
    }

    private void visit() {
        Viewer viewer = known.size() < MOST_VIEWERS && chance(0.5) ? newcomer() : pick(known);
        simulator.pageView(Map.of(Ecid.NAMESPACE, viewer.ecid()), pick(PAGES));
        Api api = pick(List.of(Api.values()));
        if (chance(0.05)) {
            onSharedTv(known.get(random.nextInt(2)));
        } else if (api == Api.DOWNLOADED) {
            simulator.viewing(viewer.knownTo(api), options(api, pick(Title.ON_DEMAND)));
        } else {
            watchNow(viewer, api);
        }
    }

    private void onSharedTv(Viewer viewer) {
        simulator.signIn(viewer.signedInOn(sharedTv));
        simulator.viewing(
                Map.of(Ecid.NAMESPACE, sharedTv, "CRMID", viewer.crmId()),
                ViewingOptions.whole(Api.MEDIA_EDGE, pick(Title.ON_DEMAND)));
    }

    private ViewingOptions options(Api api, Title title) {
        int seconds = title.isLive()
                ? 60 + random.nextInt(300)
                : chance(0.6) ? title.seconds() : chance(0.15) ? 0 : random.nextInt(title.seconds());
        Set<Feature> features = EnumSet.noneOf(Feature.class);
        for (Feature feature : Feature.values()) {
            if (chance(
                    feature == Feature.ADS || feature == Feature.CHAPTERS
                            ? 0.6
                            : feature == Feature.ERROR ? 0.08 : 0.25)) {
                features.add(feature);
            }
        }
        return new ViewingOptions(api, title, seconds, features);
    }

    private void watchNow(Viewer viewer, Api api) {
        ViewingOptions options = options(api, chance(0.25) ? Title.LIVE : pick(Title.ON_DEMAND));
        play(
                SimulatedPlayer.of(simulator.server, viewer.knownTo(api), options, simulator.clock.instant()),
                Script.of(options),
                0);
    }

    private void play(SimulatedPlayer player, List<Script.Step> steps, int index) {
        player.send(steps.get(index));
        if (index + 1 < steps.size()) {
            thread.schedule(
                    () -> attempt(() -> play(player, steps, index + 1)),
                    steps.get(index + 1).second() - steps.get(index).second(),
                    TimeUnit.SECONDS);
        }
    }

    /** The crowd outlasts a failure, and tells of it once. */
    private void attempt(Runnable work) {
        try {
            work.run();
            failing = false;
        } catch (RuntimeException e) {
            if (!failing && !thread.isShutdown()) {
                LOG.warn("A simulated viewer gave up: {}", e.getMessage());
            }
            failing = true;
        }
    }

    private boolean chance(double share) {
        return random.nextDouble() < share;
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    @Override
    public void close() {
        thread.shutdownNow();
        try {
            thread.awaitTermination(5, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
