package dev.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.access.Secrets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The packaged jar, running as a process. */
public final class Jar implements AutoCloseable {
    public static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    private static final Pattern URL = Pattern.compile("http://\\S+");

    private static final List<String> QUICK_START = List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");
    private static final String KEY = Secrets.newKey();

    private final Process process;
    private final Path output;

    /** Runs in {@code folder}, with {@link TestUsher#TOKEN} as the admin token, and the same key as every other. */
    public Jar(Path folder, String... arguments) {
        this(folder, QUICK_START, arguments);
    }

    public Jar(Path folder, List<String> javaOptions, String... arguments) {
        List<String> command = new ArrayList<>(List.of(JAVA));
        command.addAll(javaOptions);
        command.addAll(
                List.of("-jar", Path.of("target", "usher.jar").toAbsolutePath().toString()));
        command.addAll(List.of(arguments));
        try {
            output = Files.createTempFile(folder, "output", ".log");
            ProcessBuilder builder = new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(output.toFile());
            builder.environment().keySet().removeIf(name -> name.startsWith("USHER_"));
            builder.environment().put("USHER_ADMIN_TOKEN", TestUsher.TOKEN);
            builder.environment().put("USHER_SECRET_KEY", KEY);
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String output() {
        try {
            return Files.readString(output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The first URL printed after this text. */
    public String awaitUrl(String after) {
        Callable<String> found = () -> {
            String text = output();
            assertThat(process.isAlive())
                    .as("still running after printing %s", text)
                    .isTrue();
            Matcher url = URL.matcher(text);
            return text.contains(after) && text.endsWith("\n") && url.find(text.indexOf(after)) ? url.group() : "";
        };
        return await().atMost(Duration.ofSeconds(90)).until(found, url -> !url.isEmpty());
    }

    public Client admin(String after) {
        return new Client(awaitUrl(after)).with("Authorization", "Bearer " + TestUsher.TOKEN);
    }

    public Duration processorTime() {
        return process.info().totalCpuDuration().orElseThrow();
    }

    /** Sends a signal such as {@code STOP} or {@code CONT}. */
    public void signal(String name) {
        try {
            assertThat(new ProcessBuilder("bash", "-c", "kill -" + name + " " + process.pid())
                            .start()
                            .onExit()
                            .join()
                            .exitValue())
                    .isZero();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** As {@code kill -9} does. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }

    /** As {@code kill} does, and waits for the end. */
    @Override
    public void close() {
        process.destroy();
        try {
            await().atMost(Duration.ofSeconds(60)).until(() -> !process.isAlive());
        } finally {
            kill();
        }
    }
}
