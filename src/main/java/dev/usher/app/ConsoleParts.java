package dev.usher.app;

import dev.usher.activation.Connections;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.console.deliveries.DeliveryListPage;
import dev.usher.console.deliveries.DeliveryPage;
import dev.usher.console.deliveries.DeliveryRows;
import dev.usher.db.Database;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;

/** The console's pages, each given the parts that it shows. */
final class ConsoleParts {
    private ConsoleParts() {}

    static void mount(Base base, Pages pages, ProfileParts profiles, DeliveryParts delivery) {
        Routes routes = base.routes();
        Database database = base.database();
        Lookup lookup = new Lookup(profiles.namespaces);
        Connections connections = delivery.progress.connections();
        DeliveryRows rows = new DeliveryRows(delivery.contents, delivery.activations, lookup);

        pages.mount(routes);
        new DeliveryListPage(pages, database, rows, delivery.lanes, delivery.progress, lookup).mount(routes);
        new DeliveryPage(pages, database, delivery.contents, rows, delivery.lanes, connections, lookup).mount(routes);
        routes.viewer().get("/console", call -> Reply.redirect("/console/deliveries"));
        routes.viewer().get("/console/*", call -> {
            throw new Problem(404, "There is no page at this address.");
        });
    }
}
