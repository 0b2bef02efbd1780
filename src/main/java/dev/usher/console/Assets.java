package dev.usher.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.xdm.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The styles and scripts, from the jar. Their URLs hold a digest of them all, so browsers may keep them for good. */
public final class Assets {
    private static final String PATH = "/console/assets/";
    private static final List<String> OWN = List.of(
            "theme.css",
            "layout.css",
            "controls.css",
            "editor.css",
            "content.css",
            "figures.css",
            "console.js",
            "live.js",
            "forms.js",
            "charts.js",
            "editor.js",
            "steps.js",
            "logo.svg");
    private static final Map<String, String> TYPES =
            Map.of("css", "text/css; charset=utf-8", "js", "text/javascript; charset=utf-8", "svg", "image/svg+xml");

    private final Map<String, String> files = new TreeMap<>();
    private final String folder;

    Assets() {
        OWN.forEach(name -> files.put(name, read("/console/assets/" + name)));
        files.put("htmx.js", webjar("htmx.org", "htmx.min.js"));
        files.put("uplot.js", webjar("uplot", "uPlot.iife.min.js"));
        files.put("uplot.css", webjar("uplot", "uPlot.min.css"));
        folder = PATH + Sha256.hex(files.toString()).substring(0, 12);
    }

    String folder() {
        return folder;
    }

    void mount(Routes routes) {
        routes.open().get(PATH + ":digest/:name", call -> {
            String name = call.path("name");
            String text = Optional.ofNullable(files.get(name)).orElseThrow(() -> Problem.notFound("asset", name));
            return Reply.text(200, requireNonNull(TYPES.get(name.substring(name.indexOf('.') + 1))), text)
                    .with("Cache-Control", "public, max-age=31536000, immutable");
        });
    }

    private static String webjar(String name, String file) {
        String version = read("/META-INF/maven/org.webjars.npm/" + name + "/pom.properties")
                .replaceFirst("(?s).*version=(\\S+).*", "$1");
        return read("/META-INF/resources/webjars/" + name + "/" + version + "/dist/" + file);
    }

    /** A text file from the jar. */
    public static String read(String path) {
        try (InputStream file = Assets.class.getResourceAsStream(path)) {
            return new String(requireNonNull(file, path).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
