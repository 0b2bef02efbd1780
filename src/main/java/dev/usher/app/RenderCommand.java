package dev.usher.app;

import dev.usher.destination.Draft;
import dev.usher.destination.Preview;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "render",
        description = "Prints the request bodies that a template gives, and any warnings.",
        footer = "Exits with 0 if all is well, 1 on warnings, and 2 if the files cannot be used.")
final class RenderCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description =
                    "A template, and .json files with profiles, a destination, its server, a preset or the body of a render call; or a folder of them.")
    List<Path> files;

    @Option(names = "--content-type", paramLabel = "TYPE", description = "The body's media type (the server's).")
    @Nullable
    String contentType;

    @Option(names = "--now", paramLabel = "TIME", description = "The time for now(), such as 2026-04-16T14:50:00Z.")
    @Nullable
    String now;

    @Override
    public Integer call() {
        Instant time = now == null
                ? Instant.now()
                : Fields.of(Json.object().put("--now", now)).instant("--now");
        Preview preview = new Draft(files, contentType).render(time);
        preview.results()
                .forEach(result ->
                        spec.commandLine().getOut().println(result.output().stripTrailing()));
        preview.warnings().forEach(spec.commandLine().getErr()::println);
        return preview.warnings().isEmpty() ? 0 : 1;
    }
}
