package dev.usher.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Jar;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The kit's jar as another project gets it: with JUnit, and nothing else of this build. */
class KitIT {
    private static final Path KIT = Path.of("target", "usher-testkit.jar");

    @Test
    void theManualsExampleCompilesAndPassesBesideTheProjectsOwnMigrationsAndLogging(@TempDir Path folder)
            throws Exception {
        Matcher example =
                Pattern.compile("(?s)```java\n(.*?)```").matcher(Files.readString(Path.of("docs", "testing.md")));
        assertThat(example.find()).isTrue();
        Path test = Files.writeString(folder.resolve("FinishersTest.java"), example.group(1));
        Path runner = Files.writeString(folder.resolve("Runner.java"), """
                import org.junit.platform.engine.discovery.DiscoverySelectors;
                import org.junit.platform.launcher.core.*;
                import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

                class Runner {
                    public static void main(String[] arguments) {
                        var listener = new SummaryGeneratingListener();
                        LauncherFactory.create().execute(LauncherDiscoveryRequestBuilder.request()
                                .selectors(DiscoverySelectors.selectClass("FinishersTest")).build(), listener);
                        listener.getSummary().getFailures().forEach(failure -> failure.getException().printStackTrace());
                        System.out.println("passed " + listener.getSummary().getTestsSucceededCount());
                        System.exit(0);
                    }
                }""");
        Files.writeString(
                Files.createDirectories(folder.resolve("db/migration")).resolve("V1__theirs.sql"), "not SQL");
        Files.writeString(folder.resolve("logback-test.xml"), "not XML");
        String classPath = Stream.concat(
                        Stream.of(folder.toString(), KIT.toString()),
                        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                                .filter(jar -> jar.matches(
                                        ".*[/\\\\](junit-(jupiter|platform)|opentest4j|apiguardian)[^/\\\\]*\\.jar")))
                .collect(Collectors.joining(File.pathSeparator));

        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-Werror", "-cp", classPath, test.toString(), runner.toString()))
                .isZero();
        Process run = new ProcessBuilder(Jar.JAVA, "-XX:TieredStopAtLevel=1", "-cp", classPath, "Runner")
                .redirectErrorStream(true)
                .start();

        assertThat(new String(run.getInputStream().readAllBytes(), UTF_8)).isEqualToIgnoringNewLines("passed 1");
    }

    @Test
    void theKitShowsOnlyItsOwnPackageAndTheServersJarHasNoJunit() throws IOException {
        assertThat(files(KIT))
                .contains("dev/usher/testkit/usher.jar")
                .allMatch(name -> name.matches("dev/usher/testkit/.*|META-INF/MANIFEST.MF"));
        assertThat(files(Path.of("target", "usher.jar")))
                .noneMatch(name -> name.matches("(org/junit|dev/usher/testkit)/.*"));
    }

    private static List<String> files(Path jar) throws IOException {
        try (JarFile file = new JarFile(jar.toFile())) {
            return file.stream()
                    .filter(entry -> !entry.isDirectory())
                    .map(JarEntry::getName)
                    .toList();
        }
    }
}
