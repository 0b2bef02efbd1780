package dev.usher.console.data;

import dev.usher.console.Done;
import dev.usher.console.Pages;
import dev.usher.console.Words;
import dev.usher.dataset.Activity;
import dev.usher.dataset.Dataset;
import dev.usher.dataset.Datasets;
import dev.usher.dataset.Queries;
import dev.usher.dataset.Refusals;
import dev.usher.dataset.Rows;
import dev.usher.db.Tx;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.importer.Imports;
import dev.usher.importer.Resubmissions;
import dev.usher.json.Fields;
import java.util.List;
import java.util.Objects;

/** The list of datasets, each one's activity, rows and refusals, and the query page. */
public record DatasetPages(Pages pages, Imports imports, Queries queries) {
    static final String PATH = "/console/datasets";
    private static final int SHOWN = 20;

    public record Summary(Dataset dataset, String schema, long rows, long refused) {}

    public void mount(Routes routes) {
        routes.viewer()
                .get(PATH, this::list)
                .get(PATH + "/:id", this::show)
                .get("/console/query", this::queryForm)
                .post("/console/query", this::query);
        routes.marketer()
                .post(PATH, this::create)
                .post(
                        PATH + "/:id/retry",
                        call -> Done.reload(
                                call,
                                "Sent " + Words.count(new Resubmissions(imports).retryAll(call.path("id")), "record")
                                        + " in again"));
    }

    private Datasets datasets() {
        return imports.ingest().datasets();
    }

    private Summary summary(Tx tx, Dataset dataset) {
        return new Summary(
                dataset,
                datasets().schemaOf(dataset).title(),
                Rows.count(tx, dataset.id()),
                Refusals.count(tx, dataset.id()));
    }

    private Reply list(Call call) {
        return pages.view(call, "data/list")
                .with(
                        "summaries",
                        imports.database()
                                .read(tx -> datasets().all().stream()
                                        .map(dataset -> summary(tx, dataset))
                                        .toList()))
                .with("schemas", List.copyOf(datasets().catalogue().schemas()))
                .reply();
    }

    private Reply create(Call call) {
        Form form = Form.of(call);
        Fields document = form.fields("name");
        form.optional("schemaId")
                .ifPresent(id -> document.node().putObject("schemaRef").put("id", id));
        Dataset dataset = datasets().create(document);
        return Done.goTo(call, PATH + "/" + dataset.id(), "Created the dataset " + dataset.name());
    }

    private Reply show(Call call) {
        Dataset dataset = datasets().get(call.path("id"));
        Pages.View view = pages.view(call, "data/dataset")
                .with("takesFiles", imports.takes(dataset.id()))
                .with(
                        "jobs",
                        imports.recent().stream()
                                .filter(job -> job.datasetId().equals(dataset.id()))
                                .limit(SHOWN)
                                .toList());
        return imports.database()
                .read(tx -> view.with("summary", summary(tx, dataset))
                        .with(
                                "hours",
                                Activity.of(tx, dataset.id()).stream()
                                        .limit(SHOWN)
                                        .toList())
                        .with("sheet", Sheet.of(Rows.newest(tx, dataset.id(), SHOWN)))
                        .with("refusals", Refusals.after(tx, dataset.id(), "", 0, SHOWN))
                        .reply());
    }

    private Reply queryForm(Call call) {
        List<String> tables = datasets().all().stream().map(Dataset::table).toList();
        String table = call.query("table")
                .filter(tables::contains)
                .or(() -> tables.stream().findFirst())
                .orElse("my_dataset");
        return pages.view(call, "data/query")
                .with("tables", tables)
                .with("sql", "SELECT * FROM \"" + table + "\" LIMIT 10")
                .reply();
    }

    private Reply query(Call call) {
        Queries.Result result = queries.run(Form.of(call).fields("sql"));
        return pages.view(call, "data/result")
                .with("warnings", result.warnings())
                .with(
                        "sheet",
                        new Sheet(
                                result.columns(),
                                result.rows().stream()
                                        .map(row -> row.stream()
                                                .map(value -> Objects.toString(value, ""))
                                                .toList())
                                        .toList()))
                .reply();
    }
}
