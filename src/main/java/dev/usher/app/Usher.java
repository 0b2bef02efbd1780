package dev.usher.app;

import static java.util.Objects.requireNonNullElse;

import dev.usher.access.Access;
import dev.usher.access.Secrets;
import dev.usher.console.PageGate;
import dev.usher.console.Pages;
import dev.usher.console.SignInPages;
import dev.usher.db.Database;
import dev.usher.destination.Destinations;
import dev.usher.http.Failures;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.journal.Journal;
import dev.usher.oauth.Accounts;
import dev.usher.pipeline.Pipeline;
import dev.usher.pipeline.Stages;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;
import java.time.Clock;
import java.util.List;
import java.util.Map;

/** A running server: every part, built and connected here and nowhere else. */
public final class Usher implements AutoCloseable {
    private final Parts parts;
    private final Database database;
    private final Journal journal;
    private final Listener listener;
    private final Routes routes;
    private final String adminToken;
    private final String publicUrl;
    private final Access access;
    private final DestinationParts destinations;
    final ProfileParts profiles;
    final DeliveryParts delivery;

    public static Usher start(ServeOptions options, Map<String, String> environment, Clock clock) {
        Parts parts = new Parts();
        try {
            return new Usher(options, environment, clock, parts);
        } catch (RuntimeException e) {
            parts.close();
            throw e;
        }
    }

    private Usher(ServeOptions options, Map<String, String> environment, Clock clock, Parts parts) {
        this.parts = parts;
        DataFolder folder = parts.add(new DataFolder(options.dataDir));
        Secrets secrets =
                new Secrets(folder.secret(environment.get("USHER_SECRET_KEY"), "secret.key", Secrets::newKey));
        adminToken = folder.secret(environment.get("USHER_ADMIN_TOKEN"), "admin.token", Secrets::newToken);
        database = parts.add(
                options.database == null
                        ? Database.sqlite(folder.resolve("usher.db"))
                        : Database.postgresql(options.database));
        secrets.checkAgainst(database);

        Vertx vertx = Vertx.vertx(
                new VertxOptions().setFileSystemOptions(new FileSystemOptions().setClassPathResolvingEnabled(false)));
        parts.add(() -> vertx.close().await());
        journal = parts.add(new Journal(database));
        listener = parts.add(new Listener(vertx, options));
        publicUrl = requireNonNullElse(options.publicUrl, listener.url());
        access = new Access(database, secrets, adminToken, publicUrl.startsWith("https:"), clock);
        Pages pages = new Pages(access.browsers(), options.timeZone, options.sandbox, clock);
        Failures failures = new Failures(database::isOutage);
        routes = new Routes(vertx, new PageGate(access, pages, failures), failures, options.sandbox);
        access.mount(routes);

        Base base = new Base(options, clock, parts, vertx, database, secrets, journal, routes);

        profiles = new ProfileParts(base);
        destinations = new DestinationParts(base, environment, publicUrl);
        delivery = new DeliveryParts(base, profiles, destinations);
        CollectParts collect = new CollectParts(base, profiles.namespaces, delivery.lanes);
        delivery.startPrivacyJobs(base, profiles, List.of(collect::erase));
        Stages stages = new Stages(
                collect.playbacks, collect.feeds, profiles.intake, profiles.qualifier, delivery.activations::mark);
        parts.add(new Pipeline(database, journal, stages, delivery.chores(options), clock));

        ConsoleParts.mount(base, pages, profiles, delivery);
        routes.open().get("/healthz", call -> Reply.ok(Map.of("status", "up"))).get("/readyz", call -> readiness());
        listener.serve(routes);
    }

    private Reply readiness() {
        database.read(tx -> tx.number("SELECT 1"));
        return Reply.ok(Map.of("status", "ready"));
    }

    public String url() {
        return listener.url();
    }

    public String adminToken() {
        return adminToken;
    }

    /** Signs whoever opens it in to the console as admin, for the next hour. */
    public String signInLink() {
        return SignInPages.link(publicUrl, access.browsers());
    }

    public Database database() {
        return database;
    }

    public Destinations destinations() {
        return destinations.destinations;
    }

    public Accounts accounts() {
        return destinations.accounts;
    }

    public Journal journal() {
        return journal;
    }

    public List<Routes.Registered> routes() {
        return routes.registered();
    }

    @Override
    public void close() {
        listener.close();
        parts.close();
    }
}
