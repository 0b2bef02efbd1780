package dev.usher.console.profiles;

import dev.usher.audience.Audience;
import dev.usher.audience.Membership;
import dev.usher.audience.Memberships;
import dev.usher.console.Cells;
import dev.usher.console.Links;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.profile.Events;
import dev.usher.profile.ProfileViews;
import dev.usher.trace.Tracer;
import dev.usher.xdm.Event;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Finding a profile, and all that is known of it. */
public record ProfilePages(Pages pages, Database database, ProfileViews views, Tracer tracer, Lookup lookup) {
    private static final String PATH = "/console/profiles";
    private static final int LISTED = 20;
    private static final int MOMENTS_PER_PAGE = 20;

    record Line(long profileId, List<Lookup.Shown> identities, List<String> audiences) {}

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::search).get(PATH + "/:id", this::show);
    }

    private Reply search(Call call) {
        Optional<String> typed = call.query("q").map(String::strip);
        List<Line> lines = database.read(tx ->
                typed.map(text -> lookup.profiles(tx, text)).orElseGet(() -> Graphs.newest(tx, LISTED)).stream()
                        .map(graph ->
                                new Line(graph.profileId(), lookup.shown(graph.identities()), audiences(tx, graph)))
                        .toList());
        if (typed.isPresent() && lines.size() == 1) {
            return Reply.redirect(PATH + "/" + lines.get(0).profileId());
        }
        return pages.view(call, "profiles/search")
                .with("typed", typed.orElse(""))
                .with("rows", lines)
                .reply();
    }

    private List<String> audiences(Tx tx, Graph graph) {
        return Memberships.of(tx, graph.profileId()).values().stream()
                .filter(Membership::isMember)
                .flatMap(membership -> tracer.audiences().find(membership.audienceId()).stream())
                .map(Audience::name)
                .sorted()
                .toList();
    }

    private Reply show(Call call) {
        String id = call.path("id");
        Graph graph = database
                .read(tx -> Graphs.withIds(tx, id.matches("\\d{1,18}") ? List.of(Long.parseLong(id)) : List.of()))
                .stream()
                .findFirst()
                .orElseThrow(() -> new Problem(
                        404,
                        "This profile has been merged into another, or erased. Search for one of its identities."));
        long skipped = call.queryNumber("after", 0, Integer.MAX_VALUE, 0);
        Page<List<Event>> moments = Page.of(
                Moment.group(database.read(tx -> Events.of(tx, graph))).stream()
                        .skip(skipped)
                        .toList(),
                MOMENTS_PER_PAGE,
                last -> String.valueOf(skipped + MOMENTS_PER_PAGE));
        Map<String, String> attributes = new TreeMap<>(
                Cells.of(database.read(tx -> views.view(tx, graph)).path("attributes")));
        return pages.view(call, "profiles/detail")
                .with("profileId", graph.profileId())
                .with("identities", lookup.shown(graph.identities()))
                .with("drawing", Drawing.of(graph, lookup.namespaces()))
                .with("attributes", attributes)
                .with("moments", moments.items().stream().map(Moment::of).toList())
                .with("paging", Links.paging(call, moments))
                .with("trace", tracer.trace(graph.identities().get(0)))
                .reply();
    }
}
