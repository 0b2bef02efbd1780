package dev.usher.privacy;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.IdForm;
import dev.usher.identity.Junk;
import dev.usher.identity.Namespace;
import dev.usher.identity.Namespaces;
import dev.usher.journal.Journal;
import dev.usher.journal.Mark;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.privacy.PrivacyJob.Action;
import dev.usher.privacy.PrivacyJob.Subject;
import dev.usher.profile.EntityRoutes;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/** Adobe's privacy jobs, and its deletion of one profile. */
public record PrivacyRoutes(Database database, Journal journal, PrivacyJobs jobs, Namespaces namespaces, Clock clock) {
    private static final String PATH = "/data/core/privacy/jobs";
    private static final int MAX_IDS = 1000;

    private record Ask(Action action, Subject subject) {}

    public void mount(Routes routes) {
        routes.admin()
                .post(PATH, this::submit)
                .get(PATH, this::list)
                .get(PATH + "/:id", call -> database.read(tx -> Reply.ok(view(jobs.get(tx, call.path("id"))))))
                .get(
                        PATH + "/:id/content",
                        call -> database.read(
                                tx -> Reply.ok(
                                        jobs.result(
                                                        tx,
                                                        jobs.get(tx, call.path("id"))
                                                                .id())
                                                .orElseThrow(
                                                        () -> new Problem(
                                                                404,
                                                                "This job has no content: only a complete access job has, for 7 days or until the person is erased.")))))
                .delete(
                        EntityRoutes.PATH,
                        call -> queue(
                                "other",
                                List.of(new Ask(
                                        Action.DELETE,
                                        new Subject("", List.of(EntityRoutes.inQuery(call, "entityId")), List.of())))));
    }

    private Reply submit(Call call) {
        Fields body = call.fields();
        List<Ask> asks = new ArrayList<>();
        int ids = 0;
        for (Fields user : body.objects("users")) {
            List<Fields> given = user.objects("userIDs");
            if (given.isEmpty() || user.texts("action").isEmpty()) {
                throw user.bad(given.isEmpty() ? "userIDs" : "action", "must not be empty");
            }
            ids += given.size();
            Subject subject = new Subject(
                    user.optionalText("key").orElse(""),
                    given.stream().map(this::identity).distinct().toList(),
                    List.of());
            user.texts("action").stream()
                    .map(name -> action(user, name))
                    .distinct()
                    .forEach(action -> asks.add(new Ask(action, subject)));
        }
        if (ids == 0 || ids > MAX_IDS) {
            throw body.bad("users", "must name from 1 to " + MAX_IDS + " ids in all");
        }
        // Access goes first, while there is still something to find.
        asks.sort(Comparator.comparing(Ask::action));
        return queue(body.text("regulation", 64).toLowerCase(Locale.ROOT), asks);
    }

    private static Action action(Fields user, String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "access" -> Action.ACCESS;
            case "delete" -> Action.DELETE;
            default ->
                throw user.bad(
                        "action",
                        "may hold access and delete. To stop sharing a profile, send a record with consents.share.val \"n\".");
        };
    }

    private Identity identity(Fields id) {
        String code = id.value("namespace").asText();
        boolean byNumber = id.optionalText("type").orElse("").equals("namespaceId");
        String value = id.text("value", IdentityMap.MAX_ID_BYTES);
        Junk.reason(value).ifPresent(reason -> {
            throw id.bad("value", "is " + reason + ", which names no one");
        });
        // A misspelt namespace would complete with nothing erased.
        return new Identity(
                byNumber
                        ? namespaces.byId(code).code()
                        : namespaces
                                .find(code)
                                .map(Namespace::code)
                                .or(() -> Optional.of(code)
                                        .filter(unseen -> IdForm.of(unseen).isAddress()))
                                .orElseThrow(() ->
                                        id.bad("namespace", "is not a known namespace; see /admin/v1/namespaces")),
                value);
    }

    private Reply queue(String regulation, List<Ask> asks) {
        Mark after = journal.log().end();
        String requestId = UUID.randomUUID().toString();
        ObjectNode reply = Json.object().put("requestId", requestId).put("totalRecords", asks.size());
        ArrayNode details = reply.putArray("jobDetails");
        database.run(tx -> asks.forEach(ask -> details.addObject()
                .put("jobId", jobs.add(tx, requestId, regulation, ask.action(), ask.subject(), after, clock.instant()))
                .putObject("customer")
                .putObject("user")
                .put("key", ask.subject().key())
                .putArray("action")
                .add(lower(ask.action()))));
        return Reply.json(202, reply.set("jobs", details));
    }

    private Reply list(Call call) {
        String regulation = call.query("regulation").orElse("").toLowerCase(Locale.ROOT);
        String status = call.query("status").orElse("").toUpperCase(Locale.ROOT);
        int size = (int) call.queryNumber("size", 1, 1000, 100);
        long offset = call.queryNumber("page", 0, Integer.MAX_VALUE, 0) * size;
        return database.read(tx -> Reply.ok(Map.of(
                "totalRecords",
                jobs.count(tx, regulation, status),
                "jobDetails",
                jobs.page(tx, regulation, status, offset, size).stream()
                        .map(PrivacyRoutes::view)
                        .toList())));
    }

    private static ObjectNode view(PrivacyJob job) {
        ObjectNode view = Json.object()
                .put("jobId", job.id())
                .put("requestId", job.requestId())
                .put("regulation", job.regulation())
                .put("action", lower(job.action()))
                .put("status", lower(job.status()))
                .put("message", job.message())
                .put("createdDate", job.createdAt().toString())
                .put("lastModifiedDate", job.updatedAt().toString());
        if (job.subject() != null) {
            view.put("userKey", job.subject().key());
            if (job.action() == Action.ACCESS && job.status() == PrivacyJob.Status.COMPLETE) {
                view.put("downloadURL", PATH + "/" + job.id() + "/content");
            }
        }
        return view;
    }

    private static String lower(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
