package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplateCommandsTest {
    private static final String PROFILES = "[{\"identityMap\": {\"ecid\": [{\"id\": \"é\\\"😀\"}]}}]";

    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    private int run(String... arguments) {
        return Main.commandLine(Main.class, Map.of())
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(arguments);
    }

    private String file(String name, String text, Charset charset) throws IOException {
        return Files.writeString(folder.resolve(name), text, charset).toString();
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "UTF-32LE,true"})
    void renderReadsFilesAsTheyAreSaved(Charset charset, boolean marked) throws IOException {
        String mark = marked ? "\uFEFF" : "";
        String template = file(
                "t.peb", mark + "{\"ü\":\r\n\"{{ input.profile.identityMap.ecid[0].id }} {{ now() }}\"}\r\n", charset);

        assertThat(run(
                        "render",
                        "--now",
                        "2026-01-01T01:00:00+01:00",
                        template,
                        file("p.json", mark + PROFILES, charset)))
                .isZero();
        assertThat(out.toString().strip()).isEqualTo("{\"ü\":\n\"é\\\"😀 2026-01-01T00:00:00Z\"}");
    }

    @Test
    void renderExitsWithOneOnAWarning() throws IOException {
        assertThat(run(
                        "render",
                        file("t.peb", "a={{ input.profile.attributes.a.value }}", UTF_8),
                        file("p.json", PROFILES, UTF_8)))
                .isEqualTo(1);
        assertThat(out.toString().strip()).isEqualTo("a=");
        assertThat(err.toString()).contains("rendered empty");
    }

    @Test
    void everyPresetLintsAndRendersCleanly() throws IOException {
        try (Stream<Path> presets = Files.list(Path.of("destinations"))) {
            assertThat(presets.map(Path::toString))
                    .isNotEmpty()
                    .allSatisfy(preset -> assertThat(List.of(run("lint", preset), run("render", preset)))
                            .as("%s%s", out, err)
                            .containsOnly(0));
        }
    }

    @Test
    void lintExitsWithOneOnFindings() throws IOException {
        String template = file(
                "t.peb",
                "[\r\n\"{{ input.profiles[0].identityMap.ECID[0].id }}\", \"{{ input.profiles[0].attributes.plan.value }}\"]",
                UTF_8);

        assertThat(run("lint", "destinations/webhook.json", template, "--mapped", "age"))
                .isEqualTo(1);
        assertThat(out.toString().lines()).hasSize(2).allMatch(line -> line.startsWith("line 2: "));
    }

    @Test
    void aTemplateAloneIsTriedOnMadeUpProfiles() throws IOException {
        assertThat(run("lint", "templates/webhook.peb")).isZero();
        assertThat(run("lint", file("t.peb", "[{% for p in input.profiles %}{}{% endfor %}]", UTF_8)))
                .isEqualTo(1);
        assertThat(out.toString()).contains("line 1: the output is not valid JSON");
    }

    @Test
    void unusableInputExitsWithTwoAndOneLine() throws IOException {
        assertThat(List.of(
                        run("lint", folder.resolve("absent.peb").toString()),
                        run("lint", file("latin.peb", "é!", StandardCharsets.ISO_8859_1)),
                        run("lint", file("open.peb", "{{ a", UTF_8)),
                        run("lint", file("broken.json", "{", UTF_8)),
                        run("lint", file("other.json", "{}", UTF_8)),
                        run("render", file("alone.peb", "a", UTF_8))))
                .containsOnly(2);
        assertThat(err.toString().lines()).hasSize(6);
        assertThat(err.toString())
                .contains(
                        "absent.peb does not exist",
                        "Save it as UTF-8",
                        "line 1, column 1",
                        "broken.json: Invalid JSON",
                        "no profiles");
    }
}
