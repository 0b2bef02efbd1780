package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SharedAddressTest extends WithAudience {
    private static final String HOME = "Email:home@example.com";

    private Hook byAttribute() {
        return hook().destination("{'identityNamespaces':{'Email':{'acceptsAttributes':true},'CRMID':{}}}")
                .with(
                        "{'mappings':[{'source':'attributes.home','target':'identityMap.Email'},{'source':'CRMID','target':'CRMID'}]}");
    }

    @Test
    void anAddressStaysForAsLongAsAnyMemberHasIt() {
        Hook hook = byAttribute().activate(fans);
        site.record("{'fan':true,'home':'Home@example.com'}", "CRMID:a");
        site.record("{'fan':true,'home':'HOME@example.com'}", "CRMID:b");
        hook.awaitIdle();

        leave("CRMID:b");
        hook.awaitIdle();
        assertThat(receiver.words()).contains(exited("CRMID:b")).doesNotContain(exited(HOME));

        site.record("{'home':null}", "CRMID:a");
        hook.awaitIdle();
        assertThat(receiver.words()).containsOnlyOnce(exited(HOME));
    }

    @Test
    void membersWhoShareAnAddressAreNotSentAgainUnchanged() {
        Hook hook = byAttribute().activate(fans);
        for (String id : List.of("CRMID:a", "CRMID:b", "CRMID:a", "CRMID:b")) {
            usher.clock.advance(Duration.ofSeconds(1));
            site.record("{'fan':true,'home':'home@example.com','seen':'%s'}".formatted(usher.clock.instant()), id);
            hook.awaitIdle();
        }

        assertThat(receiver.words()).containsOnlyOnce(realized("CRMID:a"), realized("CRMID:b"));
    }

    @Test
    void theRefusalOfSomeoneWhoIsNoMemberBarsTheAddressFromTheStartAndTheTraceSaysWhose() {
        site.record("{'fan':true,'home':'home@example.com'}", "CRMID:a");
        site.record("{'home':'Home@Example.com','consents':{'share':{'val':'n'}}}", "CRMID:b");

        Hook hook = byAttribute().activate(fans);
        receiver.awaitWords(realized("CRMID:a"));
        hook.awaitIdle();

        assertThat(receiver.words()).containsExactly(realized("CRMID:a"));
        assertThat(trace("CRMID:a").path("summary").asText())
                .contains("withheld", "Profile 2 has the same address", "consents.share");
    }

    @Test
    void anEmailThatTwoAccountsGaveIsThatOfBoth() {
        String excluded = site.audience("Excluded", "excluded = true");
        Hook hook = hook().destination("{'identityNamespaces':{'Email':{}}}")
                .with("{'suppressionAudienceIds':['%s']}", excluded)
                .activate(fans);
        join("CRMID:first", HOME);
        hook.awaitIdle();
        usher.clock.advance(Duration.ofSeconds(1));

        for (String step : List.of(
                "second {'fan':false}",
                "first {'excluded':true}",
                "first {'excluded':false}",
                "second {'fan':true}",
                "first {'consents':{'share':{'val':'n'}}}")) {
            String account = "CRMID:" + step.split(" ")[0];
            site.record(
                    step.split(" ")[1],
                    account.endsWith("first")
                            ? new String[] {account}
                            : new String[] {account, "Email:HOME@example.com"});
            hook.awaitIdle();
        }

        assertThat(receiver.words()).containsExactly(realized(HOME), exited(HOME), realized(HOME), exited(HOME));
        assertThat(trace("CRMID:second").path("summary").asText()).contains("Profile 1 has the same address");
    }

    @Test
    void anExpressionThatHashesIsAsGoodAsTheAddressItReads() {
        hook().destination("{'identityNamespaces':{'Email_LC_SHA256':{'acceptsAttributes':true}}}")
                .with("{'mappings':[{'expression':'sha256(contact.work)','target':'identityMap.Email_LC_SHA256'}]}")
                .activate(fans);
        String hash = "Email_LC_SHA256:" + Sha256.hex("home@example.com");
        site.record("{'consents':{'share':{'val':'n'}}}", "Email:private@example.com");
        site.record("{'fan':true,'contact':{'work':'Home@example.com\u200b','own':'private@example.com'}}", "CRMID:a");
        receiver.awaitWords(realized(hash));

        site.record("{'consents':{'share':{'val':'n'}}}", HOME);

        receiver.awaitWords(realized(hash), exited(hash));
    }

    @Test
    void anAddressThatVeryManyHaveIsTakenForAPlaceholder() {
        site.record(IntStream.rangeClosed(0, MappedAddresses.MAX_SHARERS)
                .mapToObj(i -> Site.identified("CRMID:" + i).put("fan", i == 0).put("home", "none@example.com"))
                .toArray(ObjectNode[]::new));

        byAttribute().activate(fans);

        receiver.awaitWords(realized("CRMID:0"));
        assertThat(trace("CRMID:0").path("summary").asText()).contains("placeholder");
    }

    @Test
    void aListedAddressIsLeftOutOfTheAttributesToo() {
        usher.admin()
                .post(
                        "/admin/v1/do-not-send",
                        Site.json("{'identities':[{'namespace':'Email','id':'HOME@example.com'}]}"))
                .expect(200);
        hook().with("{'mappings':[{'source':'attributes.home','target':'attributes.email'}]}")
                .activate(fans);

        site.record("{'fan':true,'home':'home@example.com'}", "CRMID:a");

        assertThat(receiver.awaitRequests(1).get(0).body()).doesNotContain("home@");
        usher.admin().get(Site.profilePath(HOME)).expect(404);
    }

    @Test
    void aTestDoesNotSendSomeoneWhoHasRefused() {
        site.record("{'consents':{'share':{'val':'n'}}}", HOME);
        String test = Hook.AUTHORING + "/testing/destinationInstance/"
                + byAttribute().activate(fans).id();

        assertThat(usher.admin()
                        .post(
                                test,
                                Map.of(
                                        "profiles",
                                        List.of(Site.identified("CRMID:a").put("home", "Home@example.com"))))
                        .expect(400)
                        .text())
                .contains("may not be sent", "consents.share");
        assertThat(receiver.all()).isEmpty();
    }

    @Test
    void anEmailThatIsNotAloneOrNotOneIsRefusedInClearAndUnderAHashedNamespace() {
        for (String namespace : List.of("Email", "Email_LC_SHA256")) {
            for (String id :
                    List.of("not.an.address", "kim@example.com (bounced)", "kim@example.com; Lu <lu@example.com>")) {
                assertThat(usher.admin()
                                .post(
                                        "/admin/v1/do-not-send",
                                        Site.json("{'identities':[{'namespace':'%s','id':'%s'}]}", namespace, id))
                                .expect(400)
                                .text())
                        .contains("identities[0].id", "is not an email address");
            }
        }
    }

    @Test
    void anAddressThatWouldBarNoOneIsRefused() {
        assertThat(usher.admin()
                        .post(
                                "/admin/v1/do-not-send",
                                Site.json(
                                        "{'identities':[{'namespace':'Email','id':'a@example.com'},{'namespace':'Phone','id':'020 7946 0958'}]}"))
                        .expect(400)
                        .text())
                .contains("identities[1].id", "--phone-region");
        assertThat(usher.admin()
                        .get("/admin/v1/do-not-send/Email/a@example.com")
                        .json()
                        .path("items"))
                .isEmpty();
    }
}
