package dev.usher.app;

import java.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "serve",
        sortOptions = false,
        description = "Runs the server. Every option also reads USHER_<OPTION> from the environment.")
final class ServeCommand implements Callable<Integer> {
    @Mixin
    ServeOptions options;

    @Override
    public Integer call() throws InterruptedException {
        Usher usher = Usher.start(options, System.getenv(), Clock.systemUTC());
        return Foreground.run(usher, () -> System.out.println("Usher is ready at " + usher.url()));
    }
}
