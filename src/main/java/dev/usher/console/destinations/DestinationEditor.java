package dev.usher.console.destinations;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.activation.Activations;
import dev.usher.activation.Rehearsal;
import dev.usher.console.Code;
import dev.usher.console.Done;
import dev.usher.console.Finding;
import dev.usher.console.Lookup;
import dev.usher.console.Pages;
import dev.usher.db.Database;
import dev.usher.destination.Destination;
import dev.usher.destination.Destinations;
import dev.usher.destination.Kind;
import dev.usher.destination.Preview;
import dev.usher.http.Call;
import dev.usher.http.Form;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Redactor;
import dev.usher.template.Template;
import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** One destination: its body template with a preview as it is typed, and its two documents. */
public record DestinationEditor(
        Pages pages,
        Database database,
        Destinations destinations,
        Activations activations,
        Rehearsal rehearsal,
        Lookup lookup,
        Clock clock) {
    private static final String PATH = DestinationPages.PATH + "/:id";
    private static final String TEMPLATE = "template";
    private static final int RESULTS_SHOWN = 5;

    public void mount(Routes routes) {
        routes.viewer()
                .get(PATH, call -> page(call, "destinations/template").reply())
                .get(
                        PATH + "/documents",
                        call -> page(call, "destinations/documents").reply())
                .post(PATH + "/preview", this::preview);
        routes.admin()
                .post(PATH + "/template", this::saveTemplate)
                .post(
                        PATH + "/server",
                        call -> save(
                                call, Kind.SERVER, serverId(call), DestinationPages.document(Form.of(call), "server")))
                .post(
                        PATH + "/destination",
                        call -> save(
                                call,
                                Kind.DESTINATION,
                                call.path("id"),
                                DestinationPages.document(Form.of(call), "destination")));
    }

    private Destination destination(Call call) {
        return destinations.find(call.path("id")).orElseThrow(() -> Problem.notFound("destination", call.path("id")));
    }

    private String serverId(Call call) {
        return DestinationPages.serverId(destinations.get(Kind.DESTINATION, call.path("id")));
    }

    private Pages.View page(Call call, String template) {
        Destination destination = destination(call);
        ObjectNode server = destinations.get(Kind.SERVER, serverId(call));
        return pages.view(call, template)
                .with("destination", destination)
                .with("authentication", DestinationPages.authentication(destination))
                .with("activations", DestinationPages.activationsOf(activations, destination))
                .with(TEMPLATE, bodyOf(server))
                .with("serverJson", Code.indented(server))
                .with("destinationJson", Code.indented(destinations.get(Kind.DESTINATION, destination.id())));
    }

    private static String bodyOf(ObjectNode server) {
        JsonNode body = server.at("/httpTemplate/requestBody");
        return body.path("value").asText(body.asText(""));
    }

    private Reply preview(Call call) {
        Destination destination = destination(call);
        Form form = Form.of(call);
        Redactor redactor = new Redactor(destination.secrets());
        Pages.View view = pages.view(call, "destinations/preview")
                .with("outputs", List.of())
                .with("input", null)
                .with("obstacle", null);
        ObjectNode request = Json.object().put(TEMPLATE, form.text(TEMPLATE));
        try {
            form.optional("profile")
                    .ifPresent(typed -> request.putArray("profiles").add(realProfile(destination, typed)));
        } catch (BadInput e) {
            view.with("obstacle", e.getMessage() + " The preview uses made-up profiles.");
        }
        // The saved findings about the URL and headers, which start with the name of their part.
        Stream<Finding> elsewhere = destination.lint().stream()
                .map(redactor::mask)
                .map(Finding::warning)
                .filter(finding -> finding.line() == 0);
        try {
            Preview preview = Preview.of(destination, Fields.of(request), clock.instant());
            view.with(
                            "outputs",
                            preview.results().stream()
                                    .limit(RESULTS_SHOWN)
                                    .map(result -> redactor.mask(result.output()))
                                    .toList())
                    .with(
                            "input",
                            preview.results().stream()
                                    .findFirst()
                                    .map(result -> Json.write(result.profiles()))
                                    .orElse(null))
                    .with(
                            "findings",
                            Stream.concat(withoutEchoes(preview.warnings()), elsewhere)
                                    .distinct()
                                    .toList());
        } catch (BadInput e) {
            view.with("findings", List.of(Finding.error(e)));
        }
        return view.reply();
    }

    /** Lint comes first and says why a path is empty; that its line then rendered empty adds nothing. */
    private static Stream<Finding> withoutEchoes(List<String> warnings) {
        Set<Integer> lines = new HashSet<>();
        return warnings.stream()
                .map(Finding::warning)
                .filter(finding ->
                        lines.add(finding.line()) || !finding.message().contains("rendered empty"));
    }

    private ObjectNode realProfile(Destination destination, String typed) {
        return database.read(tx -> rehearsal.asSent(
                tx,
                destination,
                lookup.profiles(tx, typed).stream()
                        .findFirst()
                        .orElseThrow(() -> new BadInput("No profile has that identity."))));
    }

    private Reply saveTemplate(Call call) {
        String template = Form.of(call).text(TEMPLATE);
        Template.parse(template, TEMPLATE);
        ObjectNode server = destinations.get(Kind.SERVER, serverId(call));
        server.withObject("/httpTemplate")
                .putObject("requestBody")
                .put("templatingStrategy", "PEBBLE_V1")
                .put("value", template);
        return save(call, Kind.SERVER, serverId(call), server);
    }

    private Reply save(Call call, Kind kind, String id, ObjectNode document) {
        destinations.replace(kind, id, document);
        return Done.reload(call, "Saved the destination " + destination(call).name());
    }
}
