package dev.usher.console.events;

import static java.util.Objects.requireNonNull;

import dev.usher.access.Audit;
import dev.usher.console.Links;
import dev.usher.console.Pages;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.json.BadInput;
import dev.usher.simulator.Simulator;
import dev.usher.simulator.Title;
import dev.usher.simulator.ViewingOptions;
import dev.usher.simulator.ViewingOptions.Api;
import dev.usher.simulator.ViewingOptions.Feature;
import dev.usher.trace.Trace;
import dev.usher.trace.Tracer;
import dev.usher.xdm.Ecid;
import dev.usher.xdm.Identity;
import dev.usher.xdm.Sha256;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sends what a viewer would, through the same routes as a real player, and follows it from stage to stage. */
public record SimulatorPage(Pages pages, Simulator simulator, Tracer tracer) {
    private static final String PATH = "/console/simulator";
    private static final String PAGE_VIEW = "web.webpagedetails.pageViews";
    private static final String VIEWING = "media.sessionComplete";
    private static final int MAX_LENGTH = 200;

    /** A player's clock counts whole seconds. */
    private static final Duration SLACK = Duration.ofSeconds(1);

    public void mount(Routes routes) {
        routes.marketer()
                .get(
                        PATH,
                        call -> pages.view(call, "events/simulator")
                                .with("titles", Title.ON_DEMAND)
                                .with("features", List.of(Feature.values()))
                                .reply())
                .post(PATH + "/page-view", this::pageView)
                .post(PATH + "/viewing", this::viewing)
                .get(
                        PATH + "/watch",
                        call -> watch(
                                call,
                                call.requiredQuery("ecid"),
                                call.requiredQuery("type"),
                                call.queryInstant("since").orElse(Instant.EPOCH)));
    }

    /** The same address is always the same viewer, on the same device. */
    private static Map<String, String> identities(Form form) {
        String email = form.fields("email").text("email", MAX_LENGTH).strip().toLowerCase(Locale.ROOT);
        if (!email.matches("[^@\\s]+@[^@\\s]+")) {
            throw new BadInput("email", "must be an address such as viewer@example.com");
        }
        return Map.of(Ecid.NAMESPACE, Ecid.fromFpid("simulator:" + email), "Email_LC_SHA256", Sha256.hex(email));
    }

    private Reply pageView(Call call) {
        Form form = Form.of(call);
        Map<String, String> identities = identities(form);
        String page = form.fields("page").text("page", MAX_LENGTH).strip();
        Audit.describe(call, "Simulated a page view");
        return send(call, identities, PAGE_VIEW, () -> simulator.pageView(identities, page));
    }

    private Reply viewing(Call call) {
        Form form = Form.of(call);
        Map<String, String> identities = identities(form);
        Title title = Title.ON_DEMAND.stream()
                .filter(each -> each.id().equals(form.text("title")))
                .findFirst()
                .orElseThrow(() -> new BadInput("title", "must be one from the list"));
        long percent = Math.max(0, Math.min(100, form.whole("percent").orElse(100L)));
        Set<Feature> features = Stream.of(Feature.values())
                .filter(feature -> form.has(feature.name()))
                .collect(Collectors.toSet());
        ViewingOptions options = new ViewingOptions(
                form.fields("api").choice("api", Api.class), title, (int) (title.seconds() * percent / 100), features);
        Audit.describe(call, "Simulated a viewing");
        return send(call, identities, VIEWING, () -> simulator.viewing(identities, options));
    }

    private Reply send(Call call, Map<String, String> identities, String type, Runnable sending) {
        Instant since = tracer.clock().instant().minus(SLACK);
        try {
            sending.run();
        } catch (UncheckedIOException e) {
            throw new Problem(
                    502,
                    e.getMessage()
                            + ". The simulator calls Usher as a player would, so under TLS Java must trust its certificate.");
        }
        return watch(call, requireNonNull(identities.get(Ecid.NAMESPACE)), type, since);
    }

    /** The trace is shown once the awaited event is on the profile, so that it tells of this event and not the last. */
    private Reply watch(Call call, String ecid, String type, Instant since) {
        Identity identity = new Identity(Ecid.NAMESPACE, ecid);
        Optional<Graph> graph = tracer.database().read(tx -> Graphs.holding(tx, identity));
        Optional<Trace> trace = graph.map(found -> tracer.trace(identity))
                .filter(found -> found.events().latest().stream()
                        .anyMatch(seen -> seen.eventType().equals(type)
                                && !seen.timestamp().isBefore(since)));
        return pages.view(call, "events/watch")
                .with(
                        "url",
                        PATH + "/watch?ecid=" + Links.encode(ecid) + "&type=" + Links.encode(type) + "&since=" + since)
                .with("viewing", type.equals(VIEWING))
                .with("profileId", graph.map(Graph::profileId).orElse(null))
                .with("trace", trace.orElse(null))
                .reply();
    }
}
