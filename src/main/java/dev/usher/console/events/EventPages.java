package dev.usher.console.events;

import dev.usher.collect.Arrivals;
import dev.usher.console.Done;
import dev.usher.console.Links;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.journal.Quarantine;
import java.util.List;

/** The latest arrivals, and the quarantine. */
public record EventPages(Pages pages, Arrivals arrivals, Quarantine quarantine, Lookup lookup, String publicUrl) {
    private static final String PATH = "/console/events";
    private static final int SHOWN = 50;

    record Line(Arrivals.Arrival arrival, List<Lookup.Shown> identities) {}

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::list).get(PATH + "/quarantine", this::quarantined);
        routes.admin()
                .post(PATH + "/quarantine/:id/retry", call -> {
                    quarantine.retry(call.path("id"));
                    return Done.reload(call, "Queued a quarantined event again");
                })
                .post(PATH + "/quarantine/:id/delete", call -> {
                    quarantine.discard(call.path("id"));
                    return Done.reload(call, "Discarded a quarantined event");
                });
    }

    private Reply list(Call call) {
        String outcome = call.query("outcome")
                .filter(text -> text.matches("accepted|refused"))
                .orElse("");
        List<Line> lines = arrivals.latest().stream()
                .filter(arrival -> outcome.isEmpty() || arrival.accepted() == outcome.equals("accepted"))
                .limit(SHOWN)
                .map(arrival -> new Line(arrival, lookup.shown(arrival.identities())))
                .toList();
        return pages.view(call, "events/list")
                .with("tab", outcome)
                .with("rows", lines)
                .with("publicUrl", publicUrl)
                .reply();
    }

    private Reply quarantined(Call call) {
        Page<Quarantine.Item> page = Page.of(
                quarantine
                        .database()
                        .read(tx -> Quarantine.before(
                                tx, call.queryNumber("after", 0, Long.MAX_VALUE, Long.MAX_VALUE), SHOWN + 1)),
                SHOWN,
                item -> String.valueOf(item.id()));
        return pages.view(call, "events/quarantine")
                .with("tab", "quarantine")
                .with("items", page.items())
                .with("paging", Links.paging(call, page))
                .reply();
    }
}
