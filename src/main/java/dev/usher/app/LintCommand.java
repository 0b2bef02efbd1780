package dev.usher.app;

import dev.usher.destination.Draft;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "lint",
        description = "Checks a template against its destination, and prints each finding with its line and fix.",
        footer = "Exits with 0 if all is well, 1 on findings, and 2 if the files cannot be used.")
final class LintCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description =
                    "A template, and .json files with a destination, its server or a preset; or a folder of them.")
    List<Path> files;

    @Option(names = "--content-type", paramLabel = "TYPE", description = "The body's media type (the server's).")
    @Nullable
    String contentType;

    @Option(
            names = "--mapped",
            paramLabel = "ATTRIBUTE",
            split = ",",
            description = "The attributes that will be mapped; reading any other is a finding.")
    @Nullable
    Set<String> mapped;

    @Override
    public Integer call() {
        List<String> findings = new Draft(files, contentType).lint(mapped, Instant.now());
        (findings.isEmpty() ? List.of("No findings.") : findings)
                .forEach(spec.commandLine().getOut()::println);
        return findings.isEmpty() ? 0 : 1;
    }
}
