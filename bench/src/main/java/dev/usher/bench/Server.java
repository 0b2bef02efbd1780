package dev.usher.bench;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A JVM of its own that prints "ready at" and its address. */
final class Server implements AutoCloseable {
    private static final Pattern READY = Pattern.compile("ready at http://127\\.0\\.0\\.1:(\\d+)");

    final int port;
    private final Process process;
    private final Thread onExit;

    Server(List<String> arguments, Map<String, String> environment) {
        List<String> command = new ArrayList<>(arguments);
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.startsWith("USHER_"));
        builder.environment().putAll(environment);
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        onExit = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(onExit);
        CompletableFuture<Integer> ready = new CompletableFuture<>();
        new Thread(() -> follow(ready)).start();
        port = ready.join();
    }

    /** A baseline from this project. */
    static Server of(Class<?> main, String... arguments) {
        return new Server(
                Stream.concat(
                                Stream.of(
                                        "-Dorg.slf4j.simpleLogger.defaultLogLevel=error",
                                        "-cp",
                                        System.getProperty("java.class.path"),
                                        main.getName()),
                                Stream.of(arguments))
                        .toList(),
                Map.of());
    }

    static void announce(int port) {
        System.out.println("ready at http://127.0.0.1:" + port);
    }

    private void follow(CompletableFuture<Integer> ready) {
        try (BufferedReader output = process.inputReader()) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                Matcher address = READY.matcher(line);
                if (address.find()) {
                    ready.complete(Integer.valueOf(address.group(1)));
                } else if (!line.contains("INFO") && !line.contains("token")) {
                    System.err.println("  > " + line);
                }
            }
        } catch (IOException e) {
            ready.completeExceptionally(e);
        }
        ready.completeExceptionally(new IllegalStateException("The server ended before it was ready"));
    }

    /** Needs Linux. */
    double residentMegabytes() {
        try (Stream<String> status = Files.lines(Path.of("/proc", String.valueOf(process.pid()), "status"))) {
            return Long.parseLong(status.filter(line -> line.startsWith("VmRSS"))
                            .findFirst()
                            .orElseThrow()
                            .replaceAll("\\D", ""))
                    / 1024.0;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() {
        process.toHandle().destroy();
        process.onExit().completeOnTimeout(process, 30, TimeUnit.SECONDS).join().destroyForcibly();
        Runtime.getRuntime().removeShutdownHook(onExit);
    }
}
