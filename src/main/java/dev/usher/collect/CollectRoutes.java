package dev.usher.collect;

import dev.usher.feed.Feeds;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import java.util.Optional;

/** Managing datastreams and their feeds, and seeing what has lately arrived. */
public record CollectRoutes(Datastreams datastreams, Feeds feeds, Arrivals arrivals) {
    private static final String ALL = "/admin/v1/datastreams";
    private static final String ONE = ALL + "/:id";
    private static final String FEED = ONE + "/feed";

    public void mount(Routes routes) {
        routes.viewer()
                .get(ALL, call -> Reply.ok(Page.whole(datastreams.all())))
                .get(ONE, call -> Reply.ok(datastreams.get(call.path("id"))))
                .get(FEED, call -> Reply.ok(feeds.view(call.path("id"))))
                .get("/admin/v1/arrivals", this::arrivals);
        routes.admin()
                .post(ALL, call -> Reply.json(201, datastreams.create(call.fields())))
                .patch(ONE, call -> Reply.ok(datastreams.update(call.path("id"), call.fields())))
                .put(FEED, call -> {
                    datastreams.putFeed(call.path("id"), call.fields());
                    return Reply.ok(feeds.view(call.path("id")));
                })
                .delete(FEED, call -> {
                    datastreams.removeFeed(call.path("id"));
                    return Reply.empty(204);
                })
                .delete(ONE, call -> {
                    datastreams.delete(call.path("id"));
                    return Reply.empty(204);
                });
    }

    private Reply arrivals(Call call) {
        Optional<String> outcome = call.query("outcome");
        if (!outcome.orElse("accepted").matches("accepted|refused")) {
            throw new BadInput("outcome", "must be accepted or refused");
        }
        return Reply.ok(Page.whole(arrivals.latest().stream()
                .filter(arrival ->
                        outcome.isEmpty() || arrival.accepted() == outcome.get().equals("accepted"))
                .limit(call.limit())
                .toList()));
    }
}
