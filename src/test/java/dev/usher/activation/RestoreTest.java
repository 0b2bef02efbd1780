package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.Tables;
import dev.usher.testing.WithAudience;
import dev.usher.xdm.Sha256;
import org.junit.jupiter.api.Test;

class RestoreTest extends WithAudience {
    private final Hook hook = hook().destination("{'identityNamespaces':{'Email_LC_SHA256':{}}}")
            .with("{'mappings':[{'source':'identityMap.Email','target':'identityMap.Email_LC_SHA256'}]}")
            .activate(fans);

    private String exitOf(String name) {
        return exited("Email_LC_SHA256:" + Sha256.hex(name + "@example.com"));
    }

    @Test
    void everyRefusalSendsAnExitUntilTheDestinationIsRebuilt() {
        usher.admin().post("/admin/v1/restored", "").expect(204);
        assertThat(hook.view().path("warnings").toString()).contains("restored from a backup");

        site.record("{'consents':{'share':{'val':'n'}}}", "Email:Out@example.com");
        usher.admin()
                .post(
                        "/admin/v1/do-not-send",
                        Site.json("{'identities':[{'namespace':'Email','id':'Listed@example.com'}]}"))
                .expect(200);
        usher.admin()
                .delete("/data/core/ups/access/entities?entityIdNS=Email&entityId=erased@example.com")
                .expect(202);
        site.record("{'consents':{'share':{'val':'n'}}}", "Email_LC_SHA256:" + Sha256.hex("hashed@example.com"));
        receiver.awaitWords(exitOf("out"), exitOf("listed"), exitOf("erased"), exitOf("hashed"));
        await().until(() -> Tables.holding(usher, "erased@example.com").isEmpty());

        hook.act("rebuilt");
        site.record("{'consents':{'share':{'val':'n'}}}", "Email:later@example.com");
        hook.awaitIdle();
        assertThat(receiver.words()).hasSize(4);
        assertThat(hook.view().path("warnings").toString()).doesNotContain("restored");
    }
}
