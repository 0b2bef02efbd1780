package dev.usher.identity;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.util.List;

/** Namespaces, on Usher's routes and on Adobe's. */
public record NamespaceRoutes(Database database, Namespaces namespaces) {
    private static final String ADOBE = "/data/core/idnamespace/identities";
    private static final int MAX_PRIORITY = 1000;
    private static final int MAX_TEXT = 1000;

    public void mount(Routes routes) {
        routes.viewer()
                .get("/admin/v1/namespaces", call -> Reply.ok(Page.whole(views())))
                .get(
                        "/admin/v1/namespaces/:code",
                        call -> Reply.ok(view(namespaces
                                .find(call.path("code"))
                                .orElseThrow(() -> Problem.notFound("namespace", call.path("code"))))))
                .get(ADOBE, call -> Reply.ok(views()))
                .get(ADOBE + "/:id", call -> Reply.ok(view(namespaces.byId(call.path("id")))));
        routes.admin()
                .put("/admin/v1/namespaces/:code", call -> Reply.ok(view(put(call.path("code"), call.fields()))))
                .post(ADOBE, this::create)
                .put(ADOBE + "/:id", this::describe);
    }

    /** Creates or updates; what the body leaves out stays as it is. */
    public Namespace put(String code, Fields body) {
        body.only("idType", "unique", "priority", "name", "description", "code", "id", "custom", "status");
        IdentityMap.checkCode(code, "code");
        return database.write(tx -> namespaces.save(tx, changed(namespaces.findOrImply(code), code, body)));
    }

    /** Creates or replaces; what the body leaves out goes back to its default. */
    public void replace(String code, Fields body) {
        IdentityMap.checkCode(code, "code");
        database.run(tx -> {
            Namespace old = namespaces.findOrImply(code);
            Namespace pristine = Namespace.BUILT_IN.stream()
                    .filter(builtIn -> builtIn.id() == old.id())
                    .findFirst()
                    .orElseGet(() -> Namespace.implied(old.id(), code));
            namespaces.save(tx, changed(pristine, code, body));
        });
    }

    private Reply create(Call call) {
        Fields body = call.fields();
        String code = IdentityMap.checkCode(body.text("code"), "code");
        body.choice("idType", IdType.class);
        return database.write(tx -> {
            Namespace namespace = namespaces.findOrImply(code);
            if (namespace.origin() != Namespace.Origin.IMPLIED) {
                throw Problem.conflict(
                        "The namespace " + namespace.code() + " already exists; codes match whatever their case.");
            }
            return Reply.ok(view(namespaces.save(tx, changed(namespace, code, body))));
        });
    }

    private Reply describe(Call call) {
        Fields body = call.fields();
        return database.write(tx -> {
            Namespace namespace = namespaces.byId(call.path("id"));
            if (body.has("code") && !body.text("code").equalsIgnoreCase(namespace.code())) {
                throw body.bad("code", "cannot be changed from " + namespace.code());
            }
            if (body.has("idType") && body.choice("idType", IdType.class) != namespace.idType()) {
                throw body.bad(
                        "idType", "cannot be changed on this route; use PUT /admin/v1/namespaces/" + namespace.code());
            }
            return Reply.ok(view(namespaces.save(tx, changed(namespace, namespace.code(), body))));
        });
    }

    private static Namespace changed(Namespace old, String code, Fields body) {
        IdType type = body.has("idType") ? body.choice("idType", IdType.class) : old.idType();
        int priority = body.integer(
                "priority", 1, MAX_PRIORITY, type == old.idType() ? old.priority() : type.defaultPriority());
        String description = body.optionalText("description").orElse(old.description());
        if (description.length() > MAX_TEXT) {
            throw body.bad("description", "is longer than " + MAX_TEXT + " characters");
        }
        return old.linking(code, type, body.flag("unique", old.unique()), priority)
                .described(body.has("name") ? body.text("name", MAX_TEXT) : old.name(), description);
    }

    private List<ObjectNode> views() {
        return namespaces.all().stream().map(NamespaceRoutes::view).toList();
    }

    private static ObjectNode view(Namespace namespace) {
        ObjectNode view = (ObjectNode) Json.tree(namespace);
        view.remove("origin");
        return view.put("custom", namespace.origin() != Namespace.Origin.STANDARD)
                .put("status", "ACTIVE");
    }
}
