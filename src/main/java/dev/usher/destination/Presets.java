package dev.usher.destination;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Problem;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The ready-made destinations of the folder {@code destinations/}, which travel in the jar. */
public final class Presets {
    static final List<String> NAMES = List.of(
            "webhook", "oauth2-webhook", "signed-webhook", "dsp-audience-list", "crm-form", "chat-notification");

    private final Destinations destinations;

    /** @param parameters what creating it asks for; they complete its authentication */
    public record Preset(String name, String title, String description, List<DataField> parameters) {}

    public Presets(Destinations destinations) {
        this.destinations = destinations;
    }

    static String bundled(String path) {
        try (InputStream file = Presets.class.getResourceAsStream("/bundled/" + path)) {
            return new String(requireNonNull(file, path).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Fields read(String name) {
        if (!NAMES.contains(name)) {
            throw new Problem(404, "There is no preset \"" + name + "\". They are " + String.join(", ", NAMES) + ".");
        }
        return Fields.of(Json.read(bundled("destinations/" + name + ".json")));
    }

    /** The preset's server, with the text of the template file that it names as its body. */
    static ObjectNode serverOf(Fields preset, UnaryOperator<String> readFile) {
        Fields server = preset.object("server");
        Fields http = server.object("httpTemplate");
        if (http.node().path("requestBody").has("file")) {
            Fields body = http.object("requestBody");
            body.node().put("value", readFile.apply(body.text("file"))).remove("file");
        }
        return server.node();
    }

    private static ObjectNode bundledServer(Fields preset) {
        return serverOf(preset, file -> bundled(file.replaceFirst("^\\.\\./", "")));
    }

    public static Blueprint blueprint(String name) {
        Fields preset = read(name);
        return new Blueprint(preset.object("destination").node(), bundledServer(preset), Map.of(), Json.object());
    }

    public List<Preset> all() {
        return NAMES.stream()
                .map(name -> {
                    Fields preset = read(name);
                    Fields destination = preset.object("destination");
                    return new Preset(
                            name,
                            destination.text("name"),
                            destination.text("description"),
                            DataField.parseAll(preset, "parameters"));
                })
                .toList();
    }

    /** Creates the preset's server and destination from its parameters and an optional {@code name}. */
    public ObjectNode create(String name, Fields given) {
        Fields preset = read(name);
        List<DataField> parameters = DataField.parseAll(preset, "parameters");
        given.only(Stream.concat(Stream.of("name"), parameters.stream().map(DataField::name))
                .toArray(String[]::new));
        ObjectNode destination = preset.object("destination").node();
        ObjectNode server = bundledServer(preset);
        if (given.has("name")) {
            destination.put("name", given.text("name", 200));
            server.put("name", given.text("name"));
        }
        if (!parameters.isEmpty()) {
            ObjectNode authentication = destination.withObject("/customerAuthenticationConfigurations/0");
            authentication.setAll(DataField.check(parameters, given));
            // Checked here as well, so that a complaint names the parameter and not its place in the document.
            Authentication.ofCustomer(new Fields(authentication, given.path()), new EnvSecrets(Map.of()));
        }
        return destinations.createWithServer(destination, server);
    }
}
