package dev.usher.console.audiences;

import dev.usher.audience.Audience;
import dev.usher.console.Done;
import dev.usher.console.Lookup;
import dev.usher.db.Database;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.Graph;
import dev.usher.importer.ListRemovals;
import dev.usher.json.BadInput;
import java.util.List;

/** Takes one person off a list. */
public record RemovalForm(Database database, ListRemovals removals, Lookup lookup) {
    private static final String FIELD = "person";

    public void mount(Routes routes) {
        routes.marketer().post(AudiencePages.PATH + "/:id/remove", this::remove);
    }

    private Reply remove(Call call) {
        Audience list = removals.list(call.path("id"));
        String typed = Form.of(call).fields(FIELD).text(FIELD);
        List<Graph> members = database.read(tx -> {
            List<Graph> found = lookup.profiles(tx, typed);
            if (found.isEmpty()) {
                throw new BadInput(FIELD, "matches no profile. Check its spelling");
            }
            return ListRemovals.membersAmong(tx, list, found);
        });
        if (members.isEmpty()) {
            throw new BadInput(FIELD, "belongs to someone who is not on this list");
        }
        // An address and its hash are one person; the same id in two namespaces need not be.
        if (members.size() > 1 && !typed.contains("@")) {
            throw new BadInput(FIELD, "matches several members. Put its namespace first, as in CRMID:123");
        }
        removals.remove(list, members);
        return Done.reload(call, "Removed a person from " + list.name());
    }
}
