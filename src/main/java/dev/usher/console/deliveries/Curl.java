package dev.usher.console.deliveries;

import dev.usher.outbound.Request;
import java.util.ArrayList;
import java.util.List;

/** A request as a command for a POSIX shell. */
final class Curl {
    private Curl() {}

    static String of(Request request) {
        List<String> lines =
                new ArrayList<>(List.of("curl --globoff -X " + request.method() + " " + quoted(request.url())));
        request.headers().forEach(header -> lines.add("-H " + quoted(header.name() + ": " + header.value())));
        if (!request.body().isEmpty()) {
            lines.add("--data-raw " + quoted(request.body()));
        }
        return String.join(" \\\n  ", lines);
    }

    private static String quoted(String text) {
        return "'" + text.replace("'", "'\\''") + "'";
    }
}
