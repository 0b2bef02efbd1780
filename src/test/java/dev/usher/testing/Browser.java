package dev.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.microsoft.playwright.Browser.NewContextOptions;
import com.microsoft.playwright.BrowserType.LaunchOptions;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The system's Chromium, from the property {@code usher.chromium} or the PATH; none is ever downloaded. It reaches
 * loopback only. Without it a test is skipped, or fails if {@code usher.browser.required} is true.
 */
public final class Browser implements AutoCloseable {
    private static final List<String> NAMES = List.of("chromium", "chromium-browser", "google-chrome");

    private final Playwright playwright;
    private final com.microsoft.playwright.Browser chromium;

    public Browser() {
        this(Map.of());
    }

    /** @param hosts the loopback port that stands in for each host name */
    public Browser(Map<String, Integer> hosts) {
        Path executable = need(find(), "Chromium is not on the PATH; install it, or set -Dusher.chromium=FILE");
        String rules = hosts.entrySet().stream()
                        .map(host -> "MAP " + host.getKey() + " 127.0.0.1:" + host.getValue() + ", ")
                        .collect(Collectors.joining())
                + "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost";
        playwright = Playwright.create(
                new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
        try {
            chromium = playwright
                    .chromium()
                    .launch(new LaunchOptions()
                            .setExecutablePath(executable)
                            .setArgs(List.of(
                                    "--host-resolver-rules=" + rules,
                                    "--no-proxy-server",
                                    "--test-third-party-cookie-phaseout")));
        } catch (RuntimeException e) {
            playwright.close();
            throw e;
        }
    }

    private static Optional<Path> find() {
        Stream<Path> onPath = Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .flatMap(folder -> NAMES.stream().map(name -> Path.of(folder, name)));
        return Optional.ofNullable(System.getProperty("usher.chromium"))
                .map(Path::of)
                .map(Stream::of)
                .orElse(onPath)
                .filter(Files::isExecutable)
                .findFirst();
    }

    /** Skips the test, or fails it, for want of something that browser tests need. */
    public static <T> T need(Optional<T> found, String otherwise) {
        assertThat(found.isPresent() || !Boolean.getBoolean("usher.browser.required"))
                .as(otherwise)
                .isTrue();
        assumeTrue(found.isPresent(), otherwise);
        return found.orElseThrow();
    }

    /** A page with no cookies, which accepts the tests' own certificates. */
    public Page newPage() {
        return chromium.newContext(new NewContextOptions().setIgnoreHTTPSErrors(true))
                .newPage();
    }

    @Override
    public void close() {
        chromium.close();
        playwright.close();
    }
}
