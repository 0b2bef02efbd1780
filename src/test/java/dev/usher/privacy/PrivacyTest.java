package dev.usher.privacy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Fingerprint;
import dev.usher.json.Json;
import dev.usher.testing.Hook;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.Tables;
import dev.usher.testing.TestUsher;
import dev.usher.testing.WithAudience;
import dev.usher.xdm.Sha256;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PrivacyTest extends WithAudience {
    private static final String JOBS = "/data/core/privacy/jobs";
    private static final String ADDRESS = "leaving@example.com";
    private static final List<String> TRACES =
            List.of(Sha256.hex(ADDRESS), "device-of-leaver", "crm-of-leaver", "Name-of-leaver");

    @Test
    void aDeleteFollowsTheGraphTellsDestinationsAndLeavesThePersonNowhere() throws IOException {
        Hook deleted = hook().activate(fans);
        Hook hook =
                hook().with("{'mappings':[{'source':'name','target':'name'}]}").activate(fans);
        site.send("visit", "ECID:device-of-leaver");
        site.record(
                Site.identified("CRMID:crm-of-leaver", "Email_LC_SHA256:" + Sha256.hex(ADDRESS))
                        .put("fan", true)
                        .put("name", "Name-of-leaver"),
                Site.identified("ECID:stays").put("fan", true));
        site.send("signIn", "ECID:device-of-leaver", "CRMID:crm-of-leaver");
        hook.awaitIdle();
        deleted.awaitIdle();
        usher.admin().delete(Hook.ACTIVATIONS + "/" + deleted.id()).expect(204);
        String access = submit("access").get(0);
        awaitStatus(access, "complete");
        assertThat(Tables.holding(usher, "crm-of-leaver")).contains("event", "delivery_content", "ledger");
        List<String> fingerprints = Stream.of("", hook.id() + " ", deleted.id() + " ")
                .map(prefix -> String.valueOf(Fingerprint.of(prefix + "crmid:crm-of-leaver")))
                .toList();
        assertThat(fingerprints)
                .allSatisfy(fingerprint ->
                        assertThat(Tables.holding(usher, fingerprint)).isNotEmpty());

        awaitStatus(submit("delete").get(0), "complete");

        assertThat(receiver.words())
                .contains(exited("ECID:device-of-leaver"), exited("CRMID:crm-of-leaver"))
                .doesNotContain(exited("ECID:stays"));
        assertThat(TRACES)
                .allSatisfy(trace -> assertThat(Tables.holding(usher, trace)).isEmpty());
        assertThat(fingerprints)
                .allSatisfy(fingerprint ->
                        assertThat(Tables.holding(usher, fingerprint)).isEmpty());
        for (String file : List.of("usher.db", "usher.db-wal")) {
            assertThat(Files.readString(usher.folder().resolve(file), StandardCharsets.ISO_8859_1))
                    .doesNotContain(TRACES);
        }
        usher.admin().get(JOBS + "/" + access + "/content").expect(404);
        assertThat(hook.delivery(0).toString()).contains("stays").doesNotContain(TRACES);
        assertThat(usher.admin().get(Site.DEFINITIONS + "/" + fans).at("/size")).isEqualTo("1");
    }

    @Test
    void aDeleteStaysOpenAndSaysWhyUntilItsExitHasArrived() {
        Hook hook = hook().activate(fans);
        join("Email:" + ADDRESS, "ECID:1");
        hook.awaitIdle();
        receiver.answer(404);

        String job = submit("delete").get(0);
        await().until(() -> usher.admin().get(JOBS + "/" + job).at("/message").contains("parked; replay it"));
        usher.admin().get(Site.profilePath("ECID:1")).expect(404);
        usher.restart();
        receiver.answer(200);
        hook.replayParked();

        awaitStatus(job, "complete");
        assertThat(receiver.words()).containsExactly(realized("ECID:1"), exited("ECID:1"));
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void accessAskedTogetherWithDeleteStillFindsTheData(Store store) {
        try (TestUsher own = new TestUsher(store)) {
            Site site = new Site(own);
            Hook hook = new Hook(own, receiver).activate(site.audience("All", "xEvent[eventType = \"visit\"]"));
            site.send("visit", "Email:" + ADDRESS, "ECID:1");
            hook.awaitIdle();

            List<String> jobs = own.admin()
                    .post(JOBS, request("delete", "access"))
                    .expect(202)
                    .json()
                    .path("jobDetails")
                    .findValuesAsText("jobId");
            await().until(() -> own.admin()
                    .get(JOBS + "?regulation=gdpr&status=complete")
                    .at("/totalRecords")
                    .equals("2"));

            assertThat(own.admin()
                            .get(own.admin().get(JOBS + "/" + jobs.get(0)).at("/downloadURL"))
                            .at("/profiles/0/events/0/eventType"))
                    .isEqualTo("visit");
            own.admin().get(Site.profilePath("ECID:1")).expect(404);
        }
    }

    @Test
    void aParkedDeliveryThatErasureEmptiesIsNoLongerParked() {
        receiver.answer(404);
        Hook hook = hook().activate(fans);
        join("Email:" + ADDRESS, "ECID:1");
        hook.awaitStatuses("parked");
        receiver.answer(200);

        awaitStatus(submit("delete").get(0), "complete");

        hook.awaitStatuses("cancelled", "delivered");
    }

    @Test
    void aMisspeltNamespaceIsRefusedRatherThanCompletedWithNothingErased() {
        ObjectNode request = request("delete");
        ((ObjectNode) request.at("/users/0/userIDs/0")).put("namespace", "emial");

        assertThat(usher.admin().post(JOBS, request).expect(400).at("/field"))
                .isEqualTo("users[0].userIDs[0].namespace");
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void aDeleteFindsAnAddressThatWasStoredInAnotherCase(Store store) {
        try (TestUsher own = new TestUsher(store)) {
            new Site(own).send("visit", "Email:Leaving@Example.com", "ECID:1");

            String job = own.admin().post(JOBS, request("delete")).expect(202).at("/jobs/0/jobId");
            await().until(() -> own.admin().get(JOBS + "/" + job).at("/status").equals("complete"));

            own.admin().get(Site.profilePath("ECID:1")).expect(404);
        }
    }

    @Test
    void aDeleteDoesNotWaitForTheHeldProfileOfADevicesFormerOwner() {
        Hook hook = hook().destination("{'identityNamespaces':{'ECID':{'required':true}}}")
                .activate(fans);
        join("CRMID:former", "ECID:tv");
        hook.awaitIdle();
        leave("CRMID:former");
        hook.awaitIdle();
        site.send("signIn", "CRMID:leaver", "Email:" + ADDRESS, "ECID:tv");
        join("CRMID:former");
        hook.awaitView("/counts/held", 1);

        awaitStatus(submit("delete").get(0), "complete");

        assertThat(receiver.words()).containsExactly(realized("ECID:tv"), exited("ECID:tv"));
    }

    private static ObjectNode request(String... actions) {
        return Site.json(
                "{'regulation':'gdpr','users':[{'key':'k','action':%s,'userIDs':[{'namespace':'email','value':'%s','type':'standard'}]}]}",
                Json.write(actions), ADDRESS);
    }

    private List<String> submit(String action) {
        return usher.admin()
                .post(JOBS, request(action))
                .expect(202)
                .json()
                .path("jobDetails")
                .findValuesAsText("jobId");
    }

    private void awaitStatus(String job, String status) {
        await().untilAsserted(() ->
                assertThat(usher.admin().get(JOBS + "/" + job).at("/status")).isEqualTo(status));
    }
}
