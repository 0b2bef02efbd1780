package dev.usher.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.client.WireMock;
import com.microsoft.playwright.Dialog;
import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.assertions.LocatorAssertions;
import com.microsoft.playwright.assertions.PlaywrightAssertions;
import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.FilePayload;
import dev.usher.json.Json;
import dev.usher.mock.MockEndpoints;
import dev.usher.testing.Browser;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Sha256;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The console in Chromium, at 1024 px. A script error, or anything that the security policy blocks, fails the test. */
class ConsoleBrowserTest {
    private static final String EMAIL_HASH = Sha256.hex("test.viewer@example.com");
    private static Browser browser;

    private final TestUsher usher = new TestUsher();
    private final Site site = new Site(usher);
    private final Receiver receiver = new Receiver();
    private final List<String> faults = new CopyOnWriteArrayList<>();
    private final Page page = browser.newPage();

    @BeforeAll
    static void launch() {
        browser = new Browser();
        PlaywrightAssertions.setDefaultAssertionTimeout(30_000);
    }

    @AfterAll
    static void quit() {
        if (browser != null) {
            browser.close();
        }
    }

    @BeforeEach
    void watch() {
        page.setViewportSize(1024, 768);
        page.onPageError(faults::add);
        page.onDialog(Dialog::accept);
        page.onConsoleMessage(message -> {
            if (message.type().equals("error")
                    && !message.text().matches("(Failed to load resource|Response Status Error).*")) {
                faults.add(message.text());
            }
        });
    }

    @AfterEach
    void stop() {
        page.context().close();
        usher.close();
        receiver.close();
        assertThat(faults).isEmpty();
    }

    private Locator named(AriaRole role, String name) {
        return page.getByRole(role, new Page.GetByRoleOptions().setName(name).setExact(true));
    }

    private void follow(String link) {
        named(AriaRole.LINK, link).first().click();
        page.waitForLoadState();
    }

    private void press(String button) {
        page.waitForLoadState();
        named(AriaRole.BUTTON, button).click();
    }

    private Locator field(String label) {
        page.waitForLoadState();
        return page.getByLabel(Pattern.compile("^\\s*" + label))
                .locator("visible=true")
                .first();
    }

    private void see(String text) {
        assertThat(page.locator("body"))
                .containsText(text, new LocatorAssertions.ContainsTextOptions().setUseInnerText(true));
    }

    private void openFirstRow() {
        page.locator("a.whole-row").first().click();
    }

    @Test
    void anEmptyServerReachesADeliveredProfileByClicksAloneThroughOAuth2() {
        try (MockEndpoints mock = MockEndpoints.start("127.0.0.1", 0, MockEndpoints.Options.quiet(usher.clock))) {
            page.navigate(usher.server().url());
            field("Token").fill(TestUsher.TOKEN);
            press("Use the token");
            buildAudience();
            // Another host name makes the provider another site, as a real one is.
            addDestination(mock.url(), mock.url().replace("127.0.0.1", "localhost"));
            activate(mock.url() + "/api/endpoint");

            follow("Simulator");
            press("Send the page view");
            see("In 1 of 1 audience");
            see("Delivered: Partner");
            follow("See the delivery");

            see("Answered 200");
            see(EMAIL_HASH);
            assertThat(mock.received("/api/endpoint"))
                    .singleElement()
                    .satisfies(request -> assertThat(request.body()).contains(EMAIL_HASH, "realized"));
        }
    }

    private void buildAudience() {
        follow("Create an audience");
        field("Name").fill("Pricing visitors");
        field("Action").selectOption("VIEW_PAGE");
        press("Only where…");
        field("Field").fill("Page name");
        press("Save audience");
        see("Value is required");
        field("Value").fill("pricing");
        see("web.webPageDetails.name = \"pricing\"");
        press("Save audience");
        see("Created the audience Pricing visitors");
    }

    private void addDestination(String provider, String signInAt) {
        follow("Destinations");
        page.getByText("ECID + hashed email webhook with OAuth2").click();
        field("Name").fill("Partner");
        field("Grant").selectOption("OAUTH2_AUTHORIZATION_CODE");
        field("Authorization URL").fill(signInAt + "/oauth/authorize");
        field("Client id").fill("demo-client-id");
        field("Client secret").fill("demo-client-secret");
        press("Add destination");
        assertThat(field("Token URL")).hasAttribute("aria-invalid", "true");
        assertThat(field("Client secret")).hasValue("demo-client-secret");
        field("Token URL").fill(provider + "/oauth/token");
        press("Add destination");
    }

    private void activate(String endpoint) {
        follow("Activate");
        field("Endpoint URL").fill(endpoint);
        press("Connect to destination");
        see("Connected to Partner");
        press("Next");
        press("Next");
        field("Pricing visitors").check();
        press("Next");
        press("Next");
        see("POST " + endpoint);
        press("Finish");
        see("Saved the activation Partner");
    }

    @Test
    void aWrongCaseNamespaceIsFoundAndFixedFromItsWarning() {
        new Hook(usher, receiver)
                .body("{\n\"ECID\": \"{{ input.profiles[0].identityMap.ECID[0].id }}\"\n}")
                .activate(site.audience("Fans", "fan = true"));
        site.record("{'fan':true}", "ECID:first");
        page.navigate(usher.server().signInLink());
        assertThat(named(AriaRole.IMG, "Has a warning")).isVisible();
        openFirstRow();
        follow("Open the template");
        assertThat(page.locator(".lines .marked")).containsText("identityMap.ECID");

        press("Fix it");
        see("No problems found");
        field("Preview with a real profile").fill("first");
        see("\"ECID\": \"first\"");
        press("Save template");
        see("Saved the destination");
        site.record("{'fan':true}", "ECID:second");

        assertThat(receiver.awaitRequests(2))
                .extracting(request -> Json.read(request.body()).path("ECID").asText())
                .containsExactly("", "second");
    }

    @Test
    void aParkedDeliveryArrivesInTheLiveListWithoutDisturbingTypingAndIsReplayed() {
        receiver.answer(400);
        String fans = site.audience("Fans", "fan = true");
        new Hook(usher, receiver).activate(fans);
        page.navigate(usher.server().signInLink());
        field("Identity").fill("half typed");

        site.record("{'fan':true}", "ECID:v1");
        see("1 delivery parked");
        assertThat(field("Identity")).isFocused();
        assertThat(field("Identity")).hasValue("half typed");

        receiver.answer(200);
        openFirstRow();
        see("Answered 400");
        press("Replay");
        assertThat(page.locator("tbody .badge")).hasText(new String[] {"Delivered", "Replayed"});
        receiver.awaitWords("ecid:v1 " + fans + " realized");
    }

    @Test
    void markupInAnAttributeAnAudienceNameOrAReplyShowsAsText() {
        String markup = "<img src=x onerror=alert(1)><b id=injected>{{ 7 * 7 }}";
        receiver.answer(request -> WireMock.badRequest().withBody("reply " + markup));
        Hook hook = new Hook(usher, receiver).activate(site.audience("audience " + markup, "fan = true"));
        site.record(Site.identified("ECID:v1").put("fan", true).put("motto", "attribute " + markup));
        hook.awaitStatuses("parked");
        page.navigate(usher.server().signInLink());

        openFirstRow();
        see("reply " + markup);
        see("audience " + markup);
        assertThat(page.locator("#injected")).hasCount(0);
        follow("Profile 1");
        see("attribute " + markup);
        assertThat(page.locator("#injected")).hasCount(0);
        follow("Audiences");
        openFirstRow();
        follow("Edit");
        press("Save audience");
        see("Changed the audience audience " + markup);
        assertThat(page.locator("#injected")).hasCount(0);
    }

    @Test
    void aMistakeInPqlIsMarkedAtItsLineAndAScheduleUploadsFromAFile() {
        page.navigate(usher.server().signInLink());
        follow("Audiences");
        page.getByText("Binge watchers").click();
        press("Edit as PQL");
        assertThat(field("Rule")).hasValue(Pattern.compile("groupBy"));
        field("Rule").fill("plan = \"free\"\nand and age > 3");
        assertThat(page.locator(".lines .marked")).hasText("and and age > 3");

        follow("Media");
        follow("Live schedule");
        field("Schedule file")
                .setInputFiles(new FilePayload(
                        "schedule.json",
                        "application/json",
                        MediaPagesTest.SCHEDULE.getBytes(StandardCharsets.UTF_16)));
        press("Upload schedule");
        see("Uploaded a schedule of 1 program");
        see("Evening match");
    }
}
