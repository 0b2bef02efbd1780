package dev.usher.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Client;
import dev.usher.testing.Console;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.Tables;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AccessTest {
    private static final String USERS = "/admin/v1/users";
    private static final String PASSWORD = "a long enough phrase";
    private static final String ANY_READ = "/admin/v1/namespaces";

    private TestUsher usher;

    @AfterEach
    void stop() {
        usher.close();
    }

    private String createUser(String role) {
        return usher.admin()
                .post(USERS, Map.of("name", "Editor", "role", role, "password", PASSWORD))
                .expect(201)
                .at("/id");
    }

    private Client bearer(String token) {
        return usher.anyone().with("Authorization", "Bearer " + token);
    }

    private Client.Response ims(String id, String secret) {
        return usher.anyone()
                .post(
                        "/ims/token/v3",
                        Console.form(
                                "grant_type",
                                "client_credentials",
                                "client_id",
                                id,
                                "client_secret",
                                secret,
                                "scope",
                                "openid"));
    }

    private List<String> audit() {
        return usher.admin()
                .get("/admin/v1/audit")
                .json()
                .path("items")
                .valueStream()
                .map(entry -> Stream.of("who", "route", "what")
                        .map(name -> entry.path(name).asText())
                        .collect(Collectors.joining(" | ")))
                .toList();
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void revokingATokenEndsEverythingMadeWithIt(Store store) {
        usher = new TestUsher(store);
        Client.Response token = Console.newToken(usher, "viewer");
        Client direct = bearer(token.at("/token"));
        Client script =
                bearer(ims(token.at("/id"), token.at("/token")).expect(200).at("/access_token"));
        Console browser = Console.signedIn(usher, "token", token.at("/token"));
        direct.get(ANY_READ).expect(200);
        script.get(ANY_READ).expect(200);
        script.get(USERS).expect(403);

        usher.admin().delete("/admin/v1/tokens/" + token.at("/id")).expect(204);

        direct.get(ANY_READ).expect(401);
        script.get(ANY_READ).expect(401);
        browser.get("/deliveries").expect(303);
        assertThat(audit().get(0))
                .isEqualTo("First admin (token) | DELETE /admin/v1/tokens/" + token.at("/id") + " | viewer");
    }

    @Test
    void noSecretIsStoredAsItIs() {
        usher = new TestUsher();
        createUser("viewer");
        String token = Console.newToken(usher, "admin").at("/token");
        String cookie = Console.signedIn(usher, "token", token)
                .client()
                .headers()
                .get("Cookie")
                .split("=")[1];
        String accessToken = ims("admin", token).expect(200).at("/access_token");

        assertThat(Tables.holding(usher, "Editor")).containsExactlyInAnyOrder("caller", "audit");
        assertThat(List.of(PASSWORD, Sha256.hex(PASSWORD), token, cookie, accessToken, TestUsher.TOKEN))
                .allSatisfy(secret -> assertThat(Tables.holding(usher, secret)).isEmpty());
    }

    @Test
    void aUsersRoleAndSignInsChangeAtOnce() {
        usher = new TestUsher();
        String id = createUser("marketer");
        Console browser = Console.signedIn(usher, "name", " editor", "password", PASSWORD);
        browser.post("/deliveries/replay").expect(204);

        usher.admin().patch(USERS + "/" + id, Map.of("role", "viewer")).expect(200);
        assertThat(browser.post("/deliveries/replay").expect(403).at("/detail")).contains("needs the marketer role");

        usher.admin().post(USERS + "/" + id + "/sign-out", "").expect(200);
        browser.get("/deliveries").expect(303);
    }

    @Test
    void everyCharacterOfALongPasswordCountsAndAnUnknownNameLooksLikeAWrongOne() {
        usher = new TestUsher();
        String start = "é".repeat(100);
        usher.admin()
                .post(USERS, Map.of("name", "Editor", "role", "viewer", "password", start + "a"))
                .expect(201);

        assertThat(Console.signIn(usher, "name", "Editor", "password", start + "b")
                        .expect(403)
                        .text())
                .contains("do not match");
        assertThat(Console.signIn(usher, "name", "Nobody", "password", "")
                        .expect(403)
                        .text())
                .contains("do not match");
        Console.signIn(usher, "name", "Editor", "password", start + "a").expect(303);
    }

    @Test
    void badUsersAreRefusedByField() {
        usher = new TestUsher();
        createUser("viewer");
        Map.of(
                        "password", Map.of("name", "Other", "role", "viewer", "password", "short"),
                        "role", Map.of("name", "Other", "role", "anyone", "password", PASSWORD),
                        "name", Map.of("name", "EDITOR", "role", "viewer", "password", PASSWORD))
                .forEach((field, user) -> assertThat(
                                usher.admin().post(USERS, user).expect(400).at("/field"))
                        .isEqualTo(field));
        assertThat(usher.admin().get(USERS).json().path("items")).hasSize(1);
    }

    @Test
    void guessingAPasswordLocksTheNameForAWhile() {
        usher = new TestUsher();
        createUser("viewer");
        for (int i = 0; i < 5; i++) {
            assertThat(Console.signIn(usher, "name", "Editor", "password", "guess")
                            .expect(403)
                            .text())
                    .contains("do not match", "value=\"Editor\"");
        }
        assertThat(Console.signIn(usher, "name", "editor", "password", PASSWORD)
                        .expect(429)
                        .text())
                .contains("Try again in 5 minutes");
        Console.asAdmin(usher);

        usher.clock.advance(Duration.ofMinutes(5));
        Console.signIn(usher, "name", "editor", "password", PASSWORD).expect(303);
    }

    @Test
    void guessingTokensLocksTheAddress() {
        usher = new TestUsher();
        for (int i = 0; i < 10; i++) {
            Console.signIn(usher, "token", "guess").expect(403);
            assertThat(ims("x", "guess").expect(401).at("/error")).isEqualTo("invalid_client");
        }
        Console.signIn(usher, "token", TestUsher.TOKEN).expect(429);
        ims("x", TestUsher.TOKEN).expect(429);
    }

    @Test
    void anAccessTokenNeedsItsClientAndLastsADay() {
        usher = new TestUsher();
        String secret = Console.newToken(usher, "viewer").at("/token");
        ims("someone else", secret).expect(401);
        assertThat(usher.anyone()
                        .post("/ims/token/v3", "grant_type=password")
                        .expect(400)
                        .at("/error"))
                .isEqualTo("unsupported_grant_type");
        Client script = bearer(ims("viewer", secret).expect(200).at("/access_token"));

        usher.clock.advance(Duration.ofHours(24).minusSeconds(1));
        script.get(ANY_READ).expect(200);
        usher.clock.advance(Duration.ofSeconds(1));
        script.get(ANY_READ).expect(401);
    }

    @Test
    void theLinkWorksAgainAndAgainForAnHour() {
        usher = new TestUsher();
        String link = usher.server().signInLink();
        assertThat(link).doesNotContain(TestUsher.TOKEN);
        assertThat(usher.anyone().get(link).expect(303).header("Location")).isEqualTo("/console/deliveries");
        usher.anyone().get(link.replace("code=1", "code=2")).expect(403);

        usher.clock.advance(Duration.ofMinutes(59));
        assertThat(Console.from(usher, usher.anyone().get(link)).text("/deliveries"))
                .contains("First admin");
        usher.clock.advance(Duration.ofMinutes(1));
        assertThat(usher.anyone().get(link).expect(403).text()).contains("This link has expired");
    }

    @Test
    void aSignInOutlastsARestartButNotANewFirstTokenOrSigningOut() {
        usher = new TestUsher();
        Console leaving = Console.asAdmin(usher);
        Map<String, String> staying = Console.asAdmin(usher).client().headers();
        leaving.post("/sign-out").expect(204);
        leaving.get("/deliveries").expect(303);

        usher.restart();
        new Client(usher.server().url(), staying).get("/console/deliveries").expect(200);
        usher.environment.put("USHER_ADMIN_TOKEN", "another-token");
        usher.restart();
        new Client(usher.server().url(), staying).get("/console/deliveries").expect(303);
    }

    @Test
    void theCookieIsGuardedAndPagesAllowNoInlineScript() {
        usher = new TestUsher("--public-url", "https://usher.example.com");
        assertThat(Console.signIn(usher, "token", TestUsher.TOKEN).header("Set-Cookie"))
                .containsIgnoringCase("HttpOnly")
                .contains("SameSite=Lax", "Secure", "Path=/console");
        assertThat(Console.asAdmin(usher).get("/deliveries").header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
    }

    @Test
    void signingInStartsOnOurPageAndEndsInTheConsole() {
        usher = new TestUsher();
        assertThat(usher.anyone().get("/console/deliveries?status=parked").header("Location"))
                .isEqualTo("/console/sign-in?next=%2Fconsole%2Fdeliveries%3Fstatus%3Dparked");
        Map.of(
                        "/console/deliveries?status=parked",
                        "/console/deliveries?status=parked",
                        "//example.com/console",
                        "/console")
                .forEach((next, expected) -> assertThat(Console.signIn(usher, "token", TestUsher.TOKEN, "next", next)
                                .header("Location"))
                        .isEqualTo(expected));
        usher.anyone()
                .with("Origin", "https://example.com")
                .post("/console/sign-in", "token=" + TestUsher.TOKEN)
                .expect(403);
    }

    @Test
    void theLogHasChangesButNoReadsRefusalsOrViewers() {
        usher = new TestUsher();
        Site site = new Site(usher);
        String audience = site.audience("Fans", "fan = true");
        site.record("{'fan':true}", "CRMID:viewer-77");
        site.profile("CRMID:viewer-77");
        usher.admin().post(Site.DEFINITIONS, "{}").expect(400);
        usher.admin()
                .delete(
                        "/data/core/ups/access/entities?schema.name=_xdm.context.profile&entityIdNS=CRMID&entityId=viewer-77");
        usher.admin().post("/data/core/privacy/jobs", Site.json("""
                {'regulation':'gdpr','users':[{'key':'viewer-77','action':['access'],'userIDs':[{'namespace':'CRMID','value':'viewer-77'}]}]}"""));

        assertThat(audit())
                .contains("First admin (token) | POST " + Site.DEFINITIONS + " | Fans · " + audience)
                .anyMatch(entry -> entry.contains("POST /data/core/privacy/jobs"))
                .noneMatch(entry -> entry.contains("viewer-77") || entry.contains("GET") || entry.contains("/records"))
                .filteredOn(entry -> entry.contains(Site.DEFINITIONS))
                .hasSize(1);
    }
}
