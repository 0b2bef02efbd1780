package dev.usher.app;

import dev.usher.json.BadInput;
import java.util.Comparator;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.text.similarity.LevenshteinDistance;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns each mistake on the command line into one line and the exit code 2. */
final class Mistakes {
    private Mistakes() {}

    static int inArguments(ParameterException error, String[] arguments) {
        CommandLine failed = error.getCommandLine();
        String message = String.valueOf(error.getMessage());
        if (error instanceof UnmatchedArgumentException unmatched
                && !unmatched.getUnmatched().isEmpty()) {
            message = unknown(unmatched);
        } else if (message.startsWith("Missing required subcommand")) {
            message = "Give a command, such as demo or serve.";
        } else if (error.getArgSpec() instanceof OptionSpec option
                && failed.getDefaultValueProvider() instanceof EnvironmentDefaults defaults
                && error.getValue() != null
                && error.getValue().equals(defaults.defaultValue(option))) {
            // Kubernetes, for one, sets USHER_PORT unasked.
            message += ". It comes from the variable " + EnvironmentDefaults.variableFor(option);
        }
        return say(
                failed,
                message + (message.matches("(?s).*[.?]") ? "" : ".") + " See: "
                        + failed.getCommandSpec().qualifiedName() + " --help");
    }

    private static String unknown(UnmatchedArgumentException error) {
        CommandLine failed = error.getCommandLine();
        String given = error.getUnmatched().get(0);
        boolean option = given.startsWith("-");
        if (!option && failed.getSubcommands().isEmpty()) {
            return "Unexpected argument '" + given + "'.";
        }
        String name = option ? given.split("=", 2)[0] : given;
        Set<String> known = option
                ? failed.getCommandSpec().optionsMap().keySet()
                : failed.getSubcommands().keySet();
        Function<String, Integer> distance =
                other -> LevenshteinDistance.getDefaultInstance().apply(name, other);
        return "Unknown " + (option ? "option" : "command") + " '" + name + "'."
                + known.stream()
                        .filter(other -> other.length() > 2 && distance.apply(other) <= 2)
                        .min(Comparator.comparing(distance))
                        .map(near -> " Did you mean " + near + "?")
                        .orElse("");
    }

    static int inRunning(Exception error, CommandLine failed, ParseResult parsed) throws Exception {
        if (!(error instanceof BadInput)) {
            throw error;
        }
        failed.getErr().println("usher: " + error.getMessage());
        return CommandLine.ExitCode.USAGE;
    }

    private static int say(CommandLine failed, String message) {
        failed.getErr().println("usher: " + message.replaceAll("\\p{Cc}+", " "));
        return CommandLine.ExitCode.USAGE;
    }
}
