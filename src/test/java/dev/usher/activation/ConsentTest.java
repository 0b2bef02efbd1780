package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import dev.usher.xdm.Sha256;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConsentTest extends WithAudience {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'collect':{'val':'n'}}",
                "{'share':{'val':'n'}}",
                "{'marketing':{'any':{'val':'n'}}}",
                "{'marketing':{'email':{'val':'n'}}}"
            })
    void anOptOutSendsAnExitAndThenNothingMore(String consents) {
        Hook hook = hook().with("{'marketingChannel':'email','mappings':[{'source':'name','target':'name'}]}")
                .activate(fans);
        site.record("{'fan':true,'consents':{'marketing':{'sms':{'val':'n'}}}}", "ECID:1");
        hook.awaitIdle();

        site.send(site.event("consent", "ECID:1").<ObjectNode>set("consents", Site.json(consents)));
        hook.awaitIdle();
        site.record("{'name':'Later'}", "ECID:1", "CRMID:a");
        hook.awaitIdle();

        assertThat(receiver.words()).containsExactly(realized("ECID:1"), exited("ECID:1"));
        assertThat(trace("ECID:1").path("summary").asText()).contains("suppressed", "opted out by consents.");
    }

    @Test
    void optingBackInSendsTheProfileAgain() {
        hook().activate(fans);
        site.record("{'fan':true,'consents':{'share':{'val':'n'}}}", "ECID:1");
        usher.clock.advance(Duration.ofSeconds(1));
        site.record("{'consents':{'share':{'val':'y'}}}", "ECID:1");

        receiver.awaitWords(realized("ECID:1"));
    }

    @Test
    void anOptOutForOneIdentityExitsThatOneAlone() {
        Hook hook = hook().activate(fans);
        join("CRMID:a", "ECID:1");
        hook.awaitIdle();
        site.record("{'consents':{'idSpecific':{'ECID':{'1':{'share':{'val':'n'}}}}}}", "CRMID:a");
        hook.awaitIdle();

        assertThat(receiver.all().get(1).words()).containsExactlyInAnyOrder(exited("ECID:1"), realized("CRMID:a"));
    }

    @Test
    void aSuppressionAudienceKeepsItsMembersOutForAsLongAsTheyAreInIt() {
        String excluded = site.audience("Self-excluded", "excluded = true");
        site.record("{'fan':true,'excluded':true}", "ECID:never");
        Hook hook = hook().with("{'suppressionAudienceIds':['%s']}", excluded).activate(fans);
        for (String attributes : List.of("{'fan':true}", "{'excluded':true}", "{'excluded':false}")) {
            site.record(attributes, "ECID:1");
            hook.awaitIdle();
        }

        assertThat(receiver.words()).containsExactly(realized("ECID:1"), exited("ECID:1"), realized("ECID:1"));
        assertThat(trace("ECID:never").at("/activations/0/reason").asText()).contains("Self-excluded", "never sent");
    }

    @Test
    void anOptOutMadeOnADeviceStaysWithThePersonWhenTheDevicePassesOn() {
        Hook hook = hook().activate(fans);
        join("CRMID:a", "ECID:tv");
        hook.awaitIdle();
        site.send(site.event("consent", "ECID:tv").<ObjectNode>set("consents", Site.json("{'share':{'val':'n'}}")));
        hook.awaitIdle();

        usher.clock.advance(Duration.ofSeconds(1));
        site.send("signIn", "CRMID:b", "ECID:tv");
        hook.awaitIdle();
        assertThat(receiver.words()).containsOnlyOnce(realized("CRMID:a"), exited("CRMID:a"));

        site.record("{'consents':{'share':{'val':'y'}}}", "CRMID:a");
        hook.awaitIdle();
        assertThat(receiver.words()).endsWith(realized("CRMID:a"));
    }

    @Test
    void anOptOutForAnAddressCoversItsOtherSpellingsAndItsHash() {
        String hashed = "Email_LC_SHA256:" + Sha256.hex("viewer@example.com");
        Hook hook = hook().destination("{'identityNamespaces':{'Email':{},'Email_LC_SHA256':{}}}")
                .activate(fans);
        join("Email:Viewer@Example.com", hashed);
        hook.awaitIdle();

        site.record("{'consents':{'idSpecific':{'email':{'viewer@example.com':{'share':{'val':'n'}}}}}}", hashed);
        hook.awaitIdle();

        assertThat(receiver.words()).contains(exited("Email:viewer@example.com"), exited(hashed));
    }

    @ParameterizedTest
    @CsvSource(
            quoteCharacter = '"',
            value = {
                "{'Share':{'val':'n'}}, consents.Share",
                "{'share':{'value':'n'}}, consents.share.value",
                "{'marketing':{'whatsapp':{'val':'n'}}}, consents.marketing.whatsapp"
            })
    void aMisspeltOptOutIsRefusedRatherThanIgnored(String consents, String field) {
        ObjectNode record = Site.identified("ECID:1").set("consents", Site.json(consents));

        assertThat(usher.admin().post("/admin/v1/records", record).expect(400).at("/field"))
                .isEqualTo(field);
    }
}
