package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.WireMock;
import dev.usher.testing.Receiver;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class CommandLineTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();
    private final CommandLine usher =
            Main.commandLine(Main.class, Map.of()).setOut(new PrintWriter(out)).setErr(new PrintWriter(err));

    private void assertOneLine(String words, String... arguments) {
        assertThat(usher.execute(arguments)).isEqualTo(2);
        assertThat(err.toString().lines())
                .singleElement()
                .asString()
                .startsWith("usher: ")
                .contains(words)
                .doesNotContain("Exception");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            serve --prot=1           | Unknown option '--prot'. Did you mean --port? See: usher serve --help
            serv                     | Unknown command 'serv'. Did you mean serve?
            serve now                | Unexpected argument 'now'.
            help nothing             | nothing
            serve --port x           | --port
            serve --time-zone Mars   | such as Europe/Oslo
            mock --failure-rate 3    | --failure-rate must be from 0 to 1
            mock --delay 9h          | --delay must be at most 1h
            mock --token-lifetime 0  | --token-lifetime must be
            demo --mock-port 99999   | --mock-port must be from 0 to 65535
            """)
    void aWrongArgumentGetsOneLine(String arguments, String words) {
        assertOneLine(words, arguments.split(" "));
    }

    @Test
    void noCommandGetsOneLine() {
        assertOneLine("Give a command");
    }

    @ParameterizedTest
    @CsvSource({"serve --port,--port", "mock --port,--port", "demo --port 0 --mock-port,--mock-port"})
    void aBusyPortNamesItsOption(String command, String option, @TempDir Path folder) throws IOException {
        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            List<String> arguments = new ArrayList<>(List.of((command + " " + busy.getLocalPort()).split(" ")));
            arguments.addAll(command.startsWith("serve") ? List.of("--data-dir", folder.toString()) : List.of());

            assertOneLine("Choose another " + option, arguments.toArray(String[]::new));
        }
    }

    @Test
    void aDataFolderThatCannotBeMadeGetsOneLine(@TempDir Path folder) throws IOException {
        assertOneLine(
                "Cannot write to the data folder",
                "serve",
                "--data-dir",
                Files.createFile(folder.resolve("file")).resolve("data").toString());
    }

    @Test
    void theHelpDescribesEveryCommandOptionAndVariable() {
        assertThat(usher.execute("help")).isZero();

        assertThat(out.toString())
                .contains(usher.getSubcommands().keySet())
                .contains("USHER_ADMIN_TOKEN", "USHER_SECRET_KEY", "USHER_LOG_LEVEL");
        assertThat(usher.getSubcommands().values())
                .flatMap(command -> command.getCommandSpec().args())
                .allSatisfy(argument -> assertThat(String.join("", argument.description()))
                        .as("%s", argument)
                        .isNotBlank());
    }

    @ParameterizedTest
    @CsvSource({"502,<html>,answered 502", "301,'',answered 301", "200,{},answered without files"})
    void aServerThatIsNotUsherGetsOneLine(int status, String body, String words, @TempDir Path folder) {
        try (Receiver other = new Receiver()) {
            other.answer(request -> WireMock.status(status).withBody(body));

            assertOneLine(words, "export", folder.toString(), "--admin-token", "any", "--url", other.url());
        }
    }

    @Test
    void aUrlWithoutItsSchemeGetsOneLine() {
        assertOneLine("--url must be a URL", "export", "setup", "--admin-token", "any", "--url", "127.0.0.1:9");
    }

    @Test
    void aWrongValueFromTheEnvironmentNamesItsVariable() {
        Main.commandLine(Main.class, Map.of("USHER_PORT", "tcp://usher:8080"))
                .setErr(new PrintWriter(err))
                .execute("serve");

        assertThat(err.toString()).contains("comes from the variable USHER_PORT");
    }

    @Test
    void anEarlierReportDoesNotOutliveARunThatCannotStart(@TempDir Path folder) throws IOException {
        Path report = Files.writeString(folder.resolve("report.xml"), "<testsuite/>");

        assertOneLine("does not exist", "test", folder.resolve("missing").toString(), "--junit", report.toString());
        assertThat(report).isEmptyFile();
    }
}
