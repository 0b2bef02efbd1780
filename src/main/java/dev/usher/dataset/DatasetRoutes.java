package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.AdobeLists;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Patches;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.journal.Journal;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The Catalog's dataset routes, and Usher's own for records, activity, previews and queries. */
public record DatasetRoutes(Database database, Journal journal, Datasets datasets, Queries queries, Clock clock) {
    public static final String OWN = "/admin/v1/datasets/:id";
    private static final int MAX_RECORDS = 1000;

    public void mount(Routes routes) {
        for (String all : List.of("/data/foundation/catalog/dataSets", "/data/foundation/catalog/datasets")) {
            String one = all + "/:id";
            routes.viewer().get(all, this::list).get(one, call -> keyed(call, List.of(datasets.get(call.path("id")))));
            routes.marketer()
                    .post(
                            all,
                            call -> reference(
                                    201, datasets.create(call.fields()).id()))
                    .put(
                            one,
                            call -> reference(
                                    200,
                                    datasets.update(call.path("id"), old -> call.fields())
                                            .id()))
                    .patch(
                            one,
                            call -> reference(
                                    200,
                                    datasets.update(call.path("id"), old -> Patches.apply(call.json(), old))
                                            .id()));
            routes.admin().delete(one, call -> {
                datasets.delete(call.path("id"));
                return reference(200, call.path("id"));
            });
        }
        routes.viewer()
                .get(OWN + "/activity", call -> database.read(tx -> Reply.ok(Page.whole(Activity.of(tx, id(call))))))
                .get(
                        OWN + "/preview",
                        call -> database.read(tx -> Reply.ok(Page.whole(Rows.newest(tx, id(call), call.limit())))))
                .get(OWN + "/refused", this::refused)
                .post("/admin/v1/query", call -> Reply.ok(queries.run(call.fields())));
        routes.marketer().post(OWN + "/records", this::accept);
    }

    private String id(Call call) {
        return datasets.get(call.path("id")).id();
    }

    private static Reply reference(int status, String id) {
        return Reply.json(status, List.of("@/dataSets/" + id));
    }

    private Reply list(Call call) {
        String orderBy = call.query("orderBy").orElse("name");
        Comparator<Dataset> order =
                switch (orderBy.replaceFirst("^(asc|desc):", "")) {
                    case "name" -> Comparator.comparing(Dataset::name);
                    case "created" -> Comparator.comparing(Dataset::created);
                    case "updated" -> Comparator.comparing(Dataset::updated);
                    default -> throw new BadInput("orderBy", "must be name, created or updated, after asc: or desc:");
                };
        return keyed(
                call,
                AdobeLists.slice(
                        call,
                        datasets.all().stream()
                                .filter(dataset -> call.query("name")
                                        .map(dataset.name()::equals)
                                        .orElse(true))
                                .sorted(orderBy.startsWith("desc:") ? order.reversed() : order)
                                .toList()));
    }

    private static Reply keyed(Call call, List<Dataset> shown) {
        ObjectNode reply = Json.object();
        shown.forEach(dataset -> reply.set(
                dataset.id(),
                call.query("properties")
                        .map(names -> dataset.view().retain(names.split(",")))
                        .orElseGet(dataset::view)));
        return Reply.ok(reply);
    }

    private Reply refused(Call call) {
        List<Refusals.Kept> kept = database.read(tx -> Refusals.after(
                tx,
                id(call),
                call.query("batchId").orElse(""),
                call.queryNumber("after", 0, Long.MAX_VALUE, 0),
                call.limit() + 1));
        return Reply.ok(Page.of(
                kept.stream().map(Refusals.Kept::view).toList(),
                call.limit(),
                last -> last.get("id").asText()));
    }

    /** Takes one record or an array of them. Each is accepted or refused on its own, shortly after the reply. */
    private Reply accept(Call call) {
        String id = id(call);
        JsonNode json = call.json();
        List<Fields> records = Fields.of(Json.object()
                        .set("records", json.isArray() ? json : Json.array().add(json)))
                .objects("records");
        if (records.isEmpty() || records.size() > MAX_RECORDS) {
            throw new BadInput("The body must hold from 1 to " + MAX_RECORDS + " records.");
        }
        records.stream().filter(record -> record.has(IdentityMap.FIELD)).forEach(IdentityMap::check);
        journal.appendAndWait(records.stream()
                .map(record -> Submission.of(id, record.node()).entry(clock.instant()))
                .toList());
        return Reply.json(202, Map.of("received", records.size()));
    }
}
