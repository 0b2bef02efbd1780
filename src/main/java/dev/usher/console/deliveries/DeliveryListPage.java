package dev.usher.console.deliveries;

import dev.usher.activation.Progress;
import dev.usher.console.Done;
import dev.usher.console.Links;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.console.Recent;
import dev.usher.console.Words;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.delivery.Deliveries;
import dev.usher.delivery.Delivery;
import dev.usher.delivery.DeliveryFilter;
import dev.usher.delivery.Lanes;
import dev.usher.delivery.Tally;
import dev.usher.http.Call;
import dev.usher.http.Page;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The live list with its totals and filters, and replaying all that is parked among it. */
public final class DeliveryListPage {
    private static final String PATH = "/console/deliveries";
    private static final List<String> FILTERS =
            List.of("activationId", "audienceId", "status", "identity", "from", "to");
    private static final int PAGE_SIZE = 25;
    private static final int PARKED_COUNTED = 500;

    private final Pages pages;
    private final Database database;
    private final DeliveryRows rows;
    private final Lanes lanes;
    private final Progress progress;
    private final Lookup lookup;
    private final Recent<Long> uniqueEmails;

    public DeliveryListPage(
            Pages pages, Database database, DeliveryRows rows, Lanes lanes, Progress progress, Lookup lookup) {
        this.pages = pages;
        this.database = database;
        this.rows = rows;
        this.lanes = lanes;
        this.progress = progress;
        this.lookup = lookup;
        uniqueEmails = new Recent<>(() -> database.read(Deliveries::countEmailsDelivered));
    }

    public void mount(Routes routes) {
        routes.viewer().get(PATH, this::list);
        routes.marketer().post(PATH + "/replay", this::replayParked);
    }

    private Reply list(Call call) {
        Map<String, String> given = FILTERS.stream()
                .collect(Collectors.toMap(name -> name, name -> call.query(name).orElse("")));
        // A date field can show only a time without its zone.
        Stream.of("from", "to")
                .forEach(name -> Optional.ofNullable(time(call, name))
                        .ifPresent(at -> given.put(
                                name,
                                at.atZone(pages.zone())
                                        .toLocalDateTime()
                                        .truncatedTo(ChronoUnit.MINUTES)
                                        .toString())));
        Pages.View view = pages.view(call, "deliveries/list")
                .with("given", given)
                .with("filtered", given.values().stream().anyMatch(value -> !value.isEmpty()))
                .with("activations", progress.connections().activations().all())
                .with("audiences", progress.connections().reader().audiences().all())
                .with("statuses", List.of(Delivery.Status.values()))
                .with("emails", uniqueEmails.get())
                .with("replayUrl", Links.with(call, "after", "").replace(PATH, PATH + "/replay"));
        return database.read(tx -> {
                    DeliveryFilter filter = filter(tx, call);
                    Page<Delivery> page = Page.of(
                            filter.before(
                                    tx, call.queryNumber("after", 0, Long.MAX_VALUE, Long.MAX_VALUE), PAGE_SIZE + 1),
                            PAGE_SIZE,
                            delivery -> String.valueOf(delivery.sequence()));
                    int parked = filter.status() == null || filter.status() == Delivery.Status.PARKED
                            ? parked(filter)
                                    .before(tx, Long.MAX_VALUE, PARKED_COUNTED)
                                    .size()
                            : 0;
                    return view.with("rows", rows.of(tx, page.items()))
                            .with("paging", Links.paging(call, page))
                            .with("totals", Tally.total(tx, null))
                            .with("parked", parked)
                            .with("moreParked", parked == PARKED_COUNTED)
                            .with("parkedUrl", Links.with(call, "status", "parked"));
                })
                .reply();
    }

    private Reply replayParked(Call call) {
        int replayed = lanes.replay(parked(database.read(tx -> filter(tx, call))));
        return Done.reload(call, "Replayed " + Words.count(replayed, "parked delivery"));
    }

    private static DeliveryFilter parked(DeliveryFilter filter) {
        return new DeliveryFilter(
                filter.activationId(),
                filter.audienceId(),
                Delivery.Status.PARKED,
                filter.identities(),
                filter.from(),
                filter.to());
    }

    private DeliveryFilter filter(Tx tx, Call call) {
        return new DeliveryFilter(
                call.query("activationId").orElse(null),
                call.query("audienceId").orElse(null),
                call.queryChoice("status", Delivery.Status.class).orElse(null),
                call.query("identity").map(typed -> identities(tx, typed)).orElse(List.of()),
                time(call, "from"),
                time(call, "to"));
    }

    /** Any identity of a profile finds its deliveries, even one that no destination is sent. */
    private List<Identity> identities(Tx tx, String typed) {
        return Stream.concat(
                        lookup.candidates(typed).stream(),
                        lookup.profiles(tx, typed).stream().flatMap(graph -> progress.targets(tx, graph).stream()))
                .toList();
    }

    private @Nullable Instant time(Call call, String name) {
        return call.query(name)
                .filter(text -> text.matches("\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d"))
                .flatMap(pages::localTime)
                .or(() -> call.queryInstant(name))
                .orElse(null);
    }
}
