package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.usher.json.BadInput;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The jar's entry point. */
@Command(
        name = "usher",
        description = "Turns player and web events into audiences, and delivers each change to HTTP destinations.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        subcommands = {
            DemoCommand.class,
            ServeCommand.class,
            MockCommand.class,
            RenderCommand.class,
            LintCommand.class,
            TestCommand.class,
            ImportCommand.class,
            ConfigCommands.ApplyCommand.class,
            ConfigCommands.ExportCommand.class,
            StorageCommands.BackupCommand.class,
            StorageCommands.RestoreCommand.class,
            StorageCommands.MoveCommand.class
        })
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        System.exit(commandLine(new Main(), System.getenv())
                .setOut(new PrintWriter(System.out, true, UTF_8))
                .setErr(new PrintWriter(System.err, true, UTF_8))
                .execute(arguments));
    }

    /** Parses into {@code command}, with the environment for defaults and one line for each mistake. */
    public static CommandLine commandLine(Object command, Map<String, String> environment) {
        return new CommandLine(command)
                .setDefaultValueProvider(new EnvironmentDefaults(environment))
                .registerConverter(Duration.class, new Durations())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((error, arguments) -> {
                    CommandLine failed = error.getCommandLine();
                    failed.getErr()
                            .println("usher: " + error.getMessage() + ". See: "
                                    + failed.getCommandSpec().qualifiedName() + " --help");
                    return CommandLine.ExitCode.USAGE;
                })
                .setExecutionExceptionHandler((error, failed, parsed) -> {
                    if (!(error instanceof BadInput)) {
                        throw error;
                    }
                    failed.getErr().println("usher: " + error.getMessage());
                    return CommandLine.ExitCode.USAGE;
                });
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "usher " + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }
}
