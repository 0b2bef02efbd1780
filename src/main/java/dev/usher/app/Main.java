package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.PrintWriter;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command line. */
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
            StorageCommands.MoveCommand.class,
            CommandLine.HelpCommand.class
        })
public final class Main {
    private static final String[] VARIABLES = {
        "%nEvery option also reads USHER_<OPTION>, such as USHER_DATA_DIR. Other variables:",
        "  USHER_ADMIN_TOKEN    The first admin token (generated into the data folder).",
        "  USHER_SECRET_KEY     32 bytes in base64 that seal secrets (generated too).",
        "  USHER_CREDENTIAL_*   Secrets that destinations refer to.",
        "  USHER_LOG_LEVEL      DEBUG, INFO, WARN or ERROR (INFO)."
    };

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(commandLine(new Main(), System.getenv())
                .setOut(new PrintWriter(System.out, true, UTF_8))
                .setErr(new PrintWriter(System.err, true, UTF_8))
                .execute(arguments));
    }

    /** Parses into {@code command}, with the environment for defaults and one line for each mistake. */
    public static CommandLine commandLine(Object command, Map<String, String> environment) {
        CommandLine line = new CommandLine(command);
        // Set here, since every command would inherit it from the annotation.
        line.getCommandSpec().usageMessage().footer(VARIABLES);
        return line.setDefaultValueProvider(new EnvironmentDefaults(environment))
                .registerConverter(Duration.class, new Durations())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .registerConverter(ZoneId.class, Main::zone)
                .setParameterExceptionHandler(Mistakes::inArguments)
                .setExecutionExceptionHandler(Mistakes::inRunning);
    }

    private static ZoneId zone(String name) {
        try {
            return ZoneId.of(name);
        } catch (DateTimeException e) {
            throw new CommandLine.TypeConversionException("'" + name + "' is not a time zone such as Europe/Oslo");
        }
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
