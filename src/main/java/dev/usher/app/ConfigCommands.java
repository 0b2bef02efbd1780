package dev.usher.app;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.config.Export;
import dev.usher.config.Folder;
import dev.usher.config.Report;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The commands that move a set-up between a folder and a running server. */
final class ConfigCommands {
    private static final String PATH = "/admin/v1/config";

    private ConfigCommands() {}

    @Command(
            name = "apply",
            description = "Makes a running server's audiences, destinations, activations and schemas match a folder.",
            footer = "Needs an admin's token. Exits with 0 if all is well, and 2 if the folder has errors.")
    static final class ApplyCommand implements Callable<Integer> {
        @Spec
        CommandSpec spec;

        @Mixin
        RemoteServer server;

        @Parameters(paramLabel = "DIR", description = "The folder, laid out as export writes it.")
        Path root;

        @Option(names = "--dry-run", description = "Checks the files and shows the difference, but changes nothing.")
        boolean dryRun;

        @Override
        public Integer call() throws InterruptedException {
            Folder folder = Folder.read(root);
            folder.warnings().forEach(warning -> spec.commandLine().getOut().println("warning: " + warning));
            JsonNode reply = server.post(PATH, Map.of("files", folder.files(), "dryRun", dryRun));
            server.read(reply, Report.class, "changes")
                    .lines()
                    .forEach(spec.commandLine().getOut()::println);
            return 0;
        }
    }

    @Command(
            name = "export",
            description = "Writes a running server's set-up into a folder, without its secrets.",
            footer = "Needs an admin's token.")
    static final class ExportCommand implements Callable<Integer> {
        @Spec
        CommandSpec spec;

        @Mixin
        RemoteServer server;

        @Parameters(paramLabel = "DIR", description = "The folder to write; it is made if need be.")
        Path root;

        @Option(names = "--replace", description = "Deletes the set-up's files that are in the folder first.")
        boolean replace;

        @Override
        public Integer call() throws InterruptedException {
            Export export = server.read(server.get(PATH), Export.class, "files");
            new Folder(export.files(), List.of()).write(root, replace);
            PrintWriter out = spec.commandLine().getOut();
            out.println("Wrote " + export.files().size() + " files to " + root + ".");
            if (!export.variables().isEmpty()) {
                out.println("This server keeps its secrets. Another needs them in these environment variables:");
                export.variables().forEach(variable -> out.println("  " + variable));
            }
            return 0;
        }
    }
}
