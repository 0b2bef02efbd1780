package dev.usher.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Canon;
import dev.usher.identity.GraphRoutes;
import dev.usher.identity.Graphs;
import dev.usher.journal.Entry;
import dev.usher.journal.Journal;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.ProfileRecord;
import java.time.Clock;
import java.time.Instant;
import java.util.List;

/** Reading a profile and its events, and sending in attribute records. */
public record ProfileRoutes(Database database, Journal journal, ProfileViews views, Clock clock) {
    private static final String PATH = "/admin/v1/profiles/:namespace/:id";
    private static final int MAX_RECORDS = 1000;
    private static final int MAX_EVENTS_PER_PAGE = 5000;

    public void mount(Routes routes) {
        routes.viewer()
                .get(
                        PATH,
                        call -> database.read(tx -> Reply.ok(
                                views.view(tx, Graphs.require(tx, GraphRoutes.inPath(call, views.namespaces()))))))
                .get(PATH + "/events", this::events);
        routes.marketer().post("/admin/v1/records", this::accept);
    }

    private Reply events(Call call) {
        long skipped = call.queryNumber("after", 0, Integer.MAX_VALUE, 0);
        int limit = (int) call.queryNumber("limit", 1, MAX_EVENTS_PER_PAGE, MAX_EVENTS_PER_PAGE);
        List<Event> events =
                database.read(tx -> Events.of(tx, Graphs.require(tx, GraphRoutes.inPath(call, views.namespaces()))));
        return Reply.ok(Page.of(
                events.stream().skip(skipped).map(Event::xdm).toList(),
                limit,
                last -> String.valueOf(skipped + limit)));
    }

    /** Takes one record, an array of them, or {@code {datasetId, records}}; all are stored or none. */
    private Reply accept(Call call) {
        JsonNode json = call.json();
        Fields body = Fields.of(json.isArray() ? Json.object().set("records", json) : json);
        List<Fields> records = body.has("records") ? body.objects("records") : List.of(body);
        if (records.isEmpty() || records.size() > MAX_RECORDS) {
            throw body.bad("records", "must hold from 1 to " + MAX_RECORDS + " records");
        }
        String datasetId = Records.datasetId(body, call.query("datasetId").orElse(ProfileRecord.DEFAULT_DATASET));
        Instant now = clock.instant();
        List<ProfileRecord> parsed = records.stream()
                .map(record -> Records.parse(record, datasetId, now))
                .toList();
        Canon canon = views.namespaces().canon();
        List<String> warnings = parsed.stream()
                .flatMap(record -> canon.warnings(record.xdm()).stream())
                .distinct()
                .toList();
        parsed.forEach(record -> canon.respell(record.xdm()));
        journal.appendAndWait(
                parsed.stream().map(record -> Entry.of(record, now)).toList());
        ObjectNode reply = Json.object().put("accepted", records.size());
        return Reply.json(202, warnings.isEmpty() ? reply : reply.set("warnings", Json.tree(warnings)));
    }
}
