package dev.usher.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Page;
import dev.usher.json.Json;
import dev.usher.testing.Browser;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.ParseOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class DescriptionTest {
    private static final TestUsher USHER = new TestUsher();
    private static final Description DESCRIPTION = new Description(USHER);

    @AfterAll
    static void stop() {
        USHER.close();
    }

    @Test
    void theFileAndTheServerHaveTheSameRoutesAndRoles() {
        assertThat(DESCRIPTION.operations().stream().flatMap(Description.Operation::routes))
                .containsExactlyInAnyOrderElementsOf(USHER.server().routes().stream()
                        .filter(route -> !route.path().matches("/|/console(/.*)?"))
                        .map(route ->
                                route.method() + " " + route.path().replaceAll(":(\\w+)", "{$1}") + " " + route.role())
                        .toList());
    }

    @Test
    void theFileIsValidOpenApi() {
        assertThat(complaints(DESCRIPTION.text)).isEmpty();
        assertThat(complaints(DESCRIPTION.text.replaceFirst("  responses:", "  replies:")))
                .isNotEmpty();
        assertThat(DESCRIPTION.tree.findValuesAsText("$ref"))
                .filteredOn(reference -> reference.startsWith("#"))
                .noneMatch(
                        reference -> DESCRIPTION.tree.at(reference.substring(1)).isMissingNode());
    }

    private static List<String> complaints(String text) {
        return new OpenAPIV3Parser()
                .readContents(text, null, new ParseOptions())
                .getMessages();
    }

    @Test
    void theFileHasTheVersionOfTheProject() throws IOException {
        assertThat(Files.readString(Path.of("pom.xml")))
                .containsIgnoringWhitespaces("<artifactId>usher</artifactId><version>"
                        + DESCRIPTION.tree.at("/info/version").asText() + "<");
    }

    @Test
    void aReplyThatLacksAFieldIsNoticed() {
        assertThat(DESCRIPTION.faults(
                        Json.object().put("$ref", "#/components/schemas/Caller"),
                        Site.json("{'id': 'a', 'role': 'king', 'createdAt': 'noon'}")))
                .hasSize(3);
    }

    @Test
    void thePageWorksUnderTheConsolesPolicyAndFetchesNothingFromElsewhere() {
        try (Browser browser = new Browser()) {
            Page page = browser.newPage();
            List<String> troubles = new CopyOnWriteArrayList<>();
            page.onConsoleMessage(message -> {
                if (message.type().equals("error")) {
                    troubles.add(message.text());
                }
            });
            page.onPageError(troubles::add);
            page.onRequest(request -> {
                if (!request.url().startsWith(USHER.server().url())
                        && !request.url().startsWith("blob:")) {
                    troubles.add(request.url());
                }
            });
            page.navigate(USHER.server().signInLink());
            page.click("nav a[href='/console/api']");

            page.click(".auth-wrapper .authorize");
            page.fill("#auth-bearer-value", TestUsher.TOKEN);
            page.click(".auth-btn-wrapper .authorize");
            page.click(".auth-btn-wrapper .btn-done");
            page.click("#operations-tag-Datastreams");
            assertThat(page.textContent("#operations-Datastreams-createDatastream .role"))
                    .isEqualTo("admin");
            page.click("#operations-Datastreams-createDatastream .opblock-summary-control");
            page.click(".try-out__btn");
            page.click(".execute");
            assertThat(page.textContent(".live-responses-table .response .response-col_status"))
                    .isEqualTo("201");
            assertThat(troubles).isEmpty();
        }
    }
}
