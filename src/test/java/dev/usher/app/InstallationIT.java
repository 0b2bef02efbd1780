package dev.usher.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Jar;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The jar and the script as a newcomer meets them. */
@DisabledOnOs(OS.WINDOWS)
class InstallationIT {
    private static final String JAR =
            Path.of("target", "usher.jar").toAbsolutePath().toString();

    @TempDir
    Path folder;

    private record Ran(int exit, String output) {
        void isOneLineWith(String words) {
            assertThat(output.lines())
                    .singleElement()
                    .asString()
                    .startsWith("usher: ")
                    .contains(words);
            assertThat(exit).isEqualTo(2);
        }
    }

    private Ran run(Map<String, String> environment, String... command) throws IOException, InterruptedException {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().putAll(environment);
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Ran(process.waitFor(), output);
    }

    @Test
    void aServerPrintsOneLineAndLeavesNothingInTheTempFolderWhenKilled() throws IOException {
        Path temp = Files.createDirectory(folder.resolve("temp"));
        try (Jar server = new Jar(
                folder, List.of("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + temp), "serve", "--port", "0")) {
            server.awaitUrl("ready");
            server.kill();

            assertThat(server.output().lines()).hasSize(1);
        }
        assertThat(temp).isEmptyDirectory();
    }

    @Test
    void aServerNeedsNoTempFolder() throws IOException {
        Path notAFolder = Files.createFile(folder.resolve("temp"));
        try (Jar server = new Jar(
                folder, List.of("-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + notAFolder), "serve", "--port", "0")) {
            server.admin("ready").get("/readyz").expect(200);
        }
    }

    @Test
    void theVersionIsThePoms() throws Exception {
        Matcher version = Pattern.compile("<version>(.*?)</version>").matcher(Files.readString(Path.of("pom.xml")));

        assertThat(version.find()).isTrue();
        assertThat(run(Map.of(), Jar.JAVA, "-jar", JAR, "--version"))
                .isEqualTo(new Ran(0, "usher " + version.group(1) + "\n"));
    }

    @Test
    void java8CanLoadTheLauncherWhichExplainsAClassThatIsTooNew() throws Exception {
        try (JarFile jar = new JarFile(JAR)) {
            String launcher = jar.getManifest().getMainAttributes().getValue("Main-Class");
            assertThat(ByteBuffer.wrap(classFile(jar, launcher)).getShort(6))
                    .as("class file version")
                    .isEqualTo((short) 52);
            Path newer =
                    Files.createDirectories(folder.resolve("dev/usher/app")).resolve("Main.class");
            Files.write(
                    newer,
                    ByteBuffer.wrap(classFile(jar, Main.class.getName()))
                            .putShort(6, (short) 999)
                            .array());

            run(Map.of(), Jar.JAVA, "-cp", folder + File.pathSeparator + JAR, launcher)
                    .isOneLineWith("Java 17 or later is needed");
        }
    }

    private static byte[] classFile(JarFile jar, String name) throws IOException {
        return jar.getInputStream(jar.getEntry(name.replace('.', '/') + ".class"))
                .readAllBytes();
    }

    @Test
    void theScriptNamesAMissingOrOldJavaBeforeItBuilds() throws Exception {
        String script = script("my checkout/usher", Files.readString(Path.of("usher")));
        script("old/bin/java", "#!/bin/sh\necho 'openjdk version \"1.8.0_412\"' >&2\n");

        run(Map.of("JAVA_HOME", folder.resolve("old").toString()), script).isOneLineWith("this is Java 1.8.0_412");
        run(Map.of("JAVA_HOME", folder.resolve("none").toString()), script).isOneLineWith("not found in JAVA_HOME");
    }

    @Test
    void theScriptBuildsQuietlyThroughALinkAndAgainAfterABuildThatFailed() throws Exception {
        Path script = Path.of(script("my checkout/usher", Files.readString(Path.of("usher"))));
        String link = Files.createSymbolicLink(folder.resolve("link"), folder.relativize(script))
                .toString();
        Map<String, String> environment = Map.of(
                "JAVA_HOME",
                System.getProperty("java.home"),
                "PATH",
                folder.resolve("bin") + File.pathSeparator + System.getenv("PATH"));

        script("bin/mvn", "#!/bin/sh\ntouch target/usher.jar; printf '\\033[0mno disk'; exit 1\n");
        assertThat(run(environment, link, "--version").output()).endsWith("\nno disk\nusher: The build failed.\n");

        script("bin/mvn", "#!/bin/sh\ncp '" + JAR + "' target/usher.jar; printf '\\033[0m'\n");
        assertThat(run(environment, link, "--version").output()).matches("Building Usher[^\\e\n]*\nusher \\S+\n");
    }

    private String script(String name, String text) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        return Files.setPosixFilePermissions(
                        Files.writeString(file, text), PosixFilePermissions.fromString("rwxr-xr-x"))
                .toString();
    }
}
