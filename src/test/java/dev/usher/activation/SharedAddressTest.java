package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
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
