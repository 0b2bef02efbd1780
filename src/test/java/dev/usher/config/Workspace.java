package dev.usher.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.app.Main;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A folder that a user edits, exports to and applies, by the commands. JSON is written with single quotes. */
record Workspace(Path root) {
    static final String TEMPLATE =
            "[{% for p in input.profiles %}\n\"é {{ p.identityMap.ecid[0].id }}\"{% if not loop.last %},{% endif %}\n{% endfor %}]\n";

    record Run(int exitCode, String out, String err) {
        String succeeded() {
            assertThat(exitCode).as(err).isZero();
            return out;
        }

        List<String> errors() {
            assertThat(exitCode).as(out).isEqualTo(2);
            return err.lines().skip(1).toList();
        }
    }

    Workspace text(String path, String text) {
        return bytes(path, text.getBytes(UTF_8));
    }

    Workspace json(String path, String text) {
        return text(path, text.replace('\'', '"'));
    }

    Workspace bytes(String path, byte[] content) {
        try {
            Files.createDirectories(root.resolve(path).getParent());
            Files.write(root.resolve(path), content);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Workspace edit(String path, String from, String to) {
        assertThat(files().get(path)).contains(from.replace('\'', '"'));
        return text(path, files().get(path).replace(from.replace('\'', '"'), to.replace('\'', '"')));
    }

    Map<String, String> files() {
        return Folder.read(root).files();
    }

    /** An audience of those with a play event, activated to a destination with a template file. */
    Workspace withHook(String url) {
        return json("audiences/players.json", "{'name': 'Players', 'rule': 'xEvent[eventType = \\'play\\']'}")
                .text("templates/hook.peb", TEMPLATE)
                .json("destinations/hook.json", """
                        {'server': {'name': 'Hook', 'urlBasedDestination': {'url': '{{ customerData.url }}'},
                          'httpTemplate': {'contentType': 'application/json',
                            'requestBody': {'file': '../templates/hook.peb'}}},
                         'destination': {'name': 'Hook', 'identityNamespaces': {'ECID': {}},
                          'customerDataFields': [{'name': 'url', 'isRequired': true}],
                          'aggregation': {'aggregationType': 'BEST_EFFORT', 'bestEffortAggregation': {'maxUsersPerRequest': 10}}}}""")
                .json("activations/to-hook.json", """
                        {'name': 'To the hook', 'destination': 'Hook',
                         'audiences': ['Players'],
                         'customerData': {'url': '%s'}}""".formatted(url));
    }

    Run apply(TestUsher usher, String... options) {
        return run("apply", usher, options);
    }

    Run export(TestUsher usher, String... options) {
        return run("export", usher, options);
    }

    private Run run(String command, TestUsher usher, String... options) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exitCode = Main.commandLine(Main.class, Map.of("USHER_ADMIN_TOKEN", TestUsher.TOKEN))
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(Stream.concat(
                                Stream.of(
                                        command,
                                        root.toString(),
                                        "--url",
                                        usher.server().url()),
                                Stream.of(options))
                        .toArray(String[]::new));
        return new Run(exitCode, out.toString(), err.toString());
    }

    static JsonNode setUpOf(TestUsher usher) {
        return usher.admin().get("/admin/v1/config").expect(200).json().get("files");
    }
}
