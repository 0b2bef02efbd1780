package dev.usher.privacy;

import dev.usher.activation.DoNotContact;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.GraphRoutes;
import dev.usher.json.Fields;
import dev.usher.register.Purpose;
import dev.usher.register.Register;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** Asking the do-not-send register about an address, and keeping its do-not-contact list. */
public record RegisterRoutes(Database database, DoNotContact list) {
    private static final String PATH = "/admin/v1/do-not-send";
    private static final int MAX_IDENTITIES = 1000;

    public void mount(Routes routes) {
        routes.viewer().get(PATH + "/:namespace/:id", this::refusals);
        routes.marketer().post(PATH, call -> change(call, "added", list::add));
        routes.admin().post(PATH + "/remove", call -> change(call, "removed", list::remove));
    }

    private Reply refusals(Call call) {
        record View(Purpose purpose, Instant at, String reason) {}
        Register register = list.connections().register();
        Identity identity = GraphRoutes.inPath(call, register.namespaces());
        return Reply.ok(Page.whole(database.read(tx -> register.find(tx, List.of(identity))).of(identity).stream()
                .map(refusal -> new View(refusal.purpose(), refusal.at(), refusal.reason()))
                .distinct()
                .toList()));
    }

    private Reply change(Call call, String counted, BiFunction<Tx, List<Identity>, Integer> change) {
        Fields body = call.fields().only("identities");
        List<Fields> given = body.objects("identities");
        if (given.isEmpty() || given.size() > MAX_IDENTITIES) {
            throw body.bad("identities", "must hold from 1 to " + MAX_IDENTITIES + " identities");
        }
        List<Identity> identities = given.stream()
                .map(one -> list.check(
                        one.only("namespace", "id").text("namespace"),
                        one.text("id", IdentityMap.MAX_ID_BYTES),
                        one.pathOf("id")))
                .toList();
        return Reply.ok(Map.of(counted, database.<Integer>write(tx -> change.apply(tx, identities))));
    }
}
