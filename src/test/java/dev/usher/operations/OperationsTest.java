package dev.usher.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.usher.db.Database;
import dev.usher.json.BadInput;
import dev.usher.testing.Client;
import dev.usher.testing.Hook;
import dev.usher.testing.WithAudience;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OperationsTest extends WithAudience {
    private static final String INTERACT = "/ee/v2/interact?datastreamId=default";

    @Test
    void metricsTellTheBacklogItsAgeTheOutcomesAndTheLatency() {
        Hook hook = hook().activate(fans);
        hook.act("pause");
        join("ECID:1");
        usher.clock.advance(Duration.ofSeconds(30));
        String label = "{activation=\"" + hook.id() + "\"";
        assertThat(usher.admin().get("/metrics").expect(200).text())
                .contains(
                        "usher_backlog_profiles" + label + "} 1.0",
                        "usher_backlog_age_seconds" + label + "} 30.0",
                        "usher_stage_lag_seconds{stage=\"outbox\"} 30.0",
                        "usher_stage_lag_seconds{stage=\"journal\"} 0.0",
                        "usher_activation_active" + label + "} 0.0");

        hook.act("resume");

        await().untilAsserted(() -> assertThat(usher.admin().get("/metrics").text())
                .contains(
                        "usher_backlog_profiles" + label + "} 0.0",
                        "usher_delivery_outcomes_total" + label + ",outcome=\"delivered\"} 1.0",
                        "usher_event_to_delivery_seconds_sum 30.0"));
        usher.anyone().get("/metrics").expect(401);
    }

    @Test
    void aFullDiskGives503AndNeverAFalse2xxAndTheServerRecoversByItself() {
        Database database = usher.server().database();
        database.run(tx -> tx.number("PRAGMA max_page_count = " + (tx.number("PRAGMA page_count") + 20)));
        int acknowledged = 0;
        Client.Response reply;
        while ((reply = usher.anyone()
                                .post(
                                        INTERACT,
                                        Map.of(
                                                "event",
                                                Map.of(
                                                        "xdm",
                                                        site.event("visit", "ECID:1")
                                                                .put("text", "x".repeat(20_000))))))
                        .status()
                == 200) {
            assertThat(++acknowledged).isLessThan(100);
        }
        assertThat(reply.expect(503).header("Retry-After")).isNotNull();
        usher.anyone().get("/readyz").expect(503);
        usher.anyone().get("/healthz").expect(200);

        database.run(tx -> tx.number("PRAGMA max_page_count = 1000000"));

        await().until(() -> usher.anyone().get("/readyz").status() == 200);
        usher.awaitProcessed();
        assertThat(site.events("ECID:1")).hasSize(acknowledged);
    }

    @Test
    void dataFromANewerVersionIsRefusedUntouched() throws IOException {
        usher.server().database().run(tx -> tx.update("""
                INSERT INTO flyway_schema_history (installed_rank, version, description, type, script, installed_by, execution_time, success)
                VALUES (9999, '9999', 'later', 'SQL', 'V9999__later.sql', '', 0, TRUE)"""));
        usher.server().close();
        byte[] before = Files.readAllBytes(usher.folder().resolve("usher.db"));

        assertThatThrownBy(usher::restart).isInstanceOf(BadInput.class).hasMessageContaining("newer version of Usher");
        assertThat(usher.folder().resolve("usher.db")).hasBinaryContent(before);
    }
}
