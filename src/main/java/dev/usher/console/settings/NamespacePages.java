package dev.usher.console.settings;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.console.Done;
import dev.usher.console.Pages;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.identity.IdType;
import dev.usher.identity.NamespaceRoutes;
import dev.usher.json.Fields;
import java.util.List;

/** The identity namespaces, and how each links. */
public record NamespacePages(Pages pages, NamespaceRoutes definitions) {
    private static final String PATH = "/console/settings/namespaces";

    public void mount(Routes routes) {
        routes.viewer()
                .get(
                        PATH,
                        call -> pages.view(call, "settings/namespaces")
                                .with("namespaces", definitions.namespaces().all())
                                .with("types", List.of(IdType.values()))
                                .reply());
        routes.admin().post(PATH, this::save);
    }

    private Reply save(Call call) {
        Form form = Form.of(call);
        ObjectNode changes = form.fields("name", "idType").node().put("unique", form.has("unique"));
        form.whole("priority").ifPresent(priority -> changes.put("priority", priority));
        return Done.reload(
                call,
                "Saved the namespace "
                        + definitions
                                .put(form.text("code").strip(), Fields.of(changes))
                                .code());
    }
}
