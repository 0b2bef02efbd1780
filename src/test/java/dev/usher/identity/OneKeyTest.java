package dev.usher.identity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.testing.Client;
import dev.usher.testing.Holds;
import dev.usher.testing.Player;
import dev.usher.testing.Site;
import dev.usher.testing.Tables;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Identity;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class OneKeyTest {
    private static final String HASH = Sha256.hex("ann@example.com");

    private final TestUsher usher = new TestUsher("--phone-region", "GB");
    private final Site site = new Site(usher);

    @AfterEach
    void stop() {
        usher.close();
    }

    @Test
    void anAddressAndItsHashAreOneProfileWhicheverComesFirst() {
        site.record("{'first':1}", "Email:Ann@Example.com");
        site.record("{'second':2}", "Email_LC_SHA256:" + HASH.toUpperCase(Locale.ROOT));
        site.record(
                Site.identified("Phone_SHA256:" + Sha256.hex("442079460958")).put("first", 1),
                Site.identified("Phone_SHA256_E.164:" + Sha256.hex("+442079460958"))
                        .put("second", 2),
                Site.identified("Phone:020 7946 0958"));

        assertThat(site.linkedTo("Email:ANN@example.com"))
                .containsExactly("Email:ann@example.com", "Email_LC_SHA256:" + HASH);
        assertThat(Stream.of("Email_LC_SHA256:ann@example.com", "Phone:+44 20 7946 0958"))
                .allSatisfy(identity -> assertThat(site.profile(identity).path("attributes"))
                        .isEqualTo(Site.json("{'first':1,'second':2}")));
    }

    @Test
    void anAddressTakesItsHashAlongToAnotherAccount() {
        site.send("signIn", "CRMID:old", "Email_LC_SHA256:" + HASH);
        site.send("visit", "Email:ann@example.com");
        usher.clock.advance(Duration.ofSeconds(1));
        site.send("signIn", "CRMID:new", "Email:ann@example.com");

        assertThat(site.linkedTo("CRMID:old")).containsExactly("CRMID:old");
        assertThat(site.linkedTo("Email_LC_SHA256:" + HASH)).contains("CRMID:new", "Email:ann@example.com");
    }

    @Test
    void everyLookUpTakesAnySpellingAndAnswersUnderTheIdThatWasAskedFor() {
        site.send("visit", "Phone:+442079460958", "CRMID:a");
        String national = "020%207946%200958";
        String xid = Xid.of(new Identity("Phone", "020 7946 0958"));

        assertThat(usher.admin()
                        .get(
                                "/data/core/ups/access/entities?schema.name=_xdm.context.profile&entityIdNS=Phone&entityId="
                                        + national)
                        .expect(200)
                        .at("/" + xid + "/entity/identityMap/CRMID/0/id"))
                .isEqualTo("a");
        assertThat(usher.admin()
                        .get("/data/core/identity/cluster/members?xid=" + xid)
                        .json()
                        .at("/clusters/0/members"))
                .hasSize(2);
        assertThat(Stream.of("", "/events", "/graph", "/trace"))
                .allSatisfy(part -> usher.admin()
                        .get("/admin/v1/profiles/Phone/" + national + part)
                        .expect(200));
        usher.admin().get(Site.profilePath("CRMID:A")).expect(404);
    }

    @Test
    void aClearValueInAHashedNamespaceIsStoredNowhere() {
        site.send("visit", "Email_LC_SHA256:Ann@Example.com");
        new Player(usher, "1")
                .with("{'visitor.customerIDs':{'Email_LC_SHA256':{'id':'Ann@Example.com'}}}")
                .watch(20);
        Player.awaitClose(usher, "Email_LC_SHA256:" + HASH);

        assertThat(Tables.holding(usher, "nn@")).isEmpty();
        assertThat(usher.admin().get("/admin/v1/arrivals").text())
                .contains("came in clear, and was hashed")
                .doesNotContain("nn@");
    }

    @Test
    void anOddValueIsKeptWithAWarning() {
        Client.Response reply = usher.admin()
                .post("/admin/v1/records", Site.identified("Email:not-an-address", "Phone:12"))
                .expect(202);
        usher.awaitProcessed();

        assertThat(reply.text()).contains("Email value is not an email address", "Phone value is not a phone number");
        assertThat(usher.admin().get(Site.profilePath("Phone:12") + "/trace").text())
                .contains("Email value is not an email address");
    }

    @Test
    void aRegionThatIsSetLaterReadsTheStoredNumbersAndKeepsTheirOptOuts() {
        try (TestUsher before = new TestUsher()) {
            new Site(before).record("{'name':'Ann','consents':{'share':{'val':'n'}}}", "Phone:020 7946 0958");
            new Site(before).record("{'city':'Leeds'}", "Phone:+442079460958");
            before.server().close();

            try (TestUsher after = TestUsher.on(before.folder(), List.of("--phone-region", "GB"))) {
                Holds.assertHolds(
                        new Site(after).profile("Phone:+442079460958"), "{'attributes':{'name':'Ann','city':'Leeds'}}");
                assertThat(after.admin()
                                .get("/admin/v1/do-not-send/Phone/+442079460958".replace("+", "%2B"))
                                .at("/items/0/purpose"))
                        .isEqualTo("share");
            }
        }
    }
}
