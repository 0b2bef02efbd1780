package dev.usher.app;

import java.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "serve",
        sortOptions = false,
        description = "Runs the server. Every option also reads USHER_<OPTION> from the environment.")
final class ServeCommand implements Callable<Integer> {
    @Mixin
    ServeOptions options;

    @Option(names = "--log-format", paramLabel = "FORMAT", defaultValue = "text", description = "text or json (text).")
    LogFormat logFormat;

    @Override
    public Integer call() throws InterruptedException {
        logFormat.apply();
        Usher usher = Usher.start(options, System.getenv(), Clock.systemUTC());
        return Foreground.run(usher::drain, () -> System.out.println("Usher is ready at " + usher.url()));
    }
}
