package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.testing.Hook;
import dev.usher.testing.WithAudience;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutboxTailTest extends WithAudience {
    private static final int CROWD = 3000;

    private long number(String sql) {
        return usher.server().database().read(tx -> tx.number(sql));
    }

    @Test
    void changesBehindALongQueueEndAsOneRowForEachProfileAndAllArrive() {
        Hook hook = hook().activate(fans);
        hook.act("pause");
        joinMany(CROWD);
        leave("ECID:v0");
        leave("ECID:v" + (CROWD - 1));
        join("ECID:late");

        assertThat(trace("ECID:late").toString()).contains("The activation is not sending");
        await().until(() -> number("SELECT count(*) FROM outbox_tail") == 0);
        assertThat(number("SELECT seq FROM sqlite_sequence WHERE name = 'outbox_tail'"))
                .isPositive();
        hook.awaitView("/counts/backlog", CROWD + 1);
        hook.act("resume");
        hook.awaitIdle();

        assertThat(receiver.words())
                .hasSize(CROWD - 1)
                .contains(realized("ECID:late"))
                .doesNotContain(realized("ECID:v0"), realized("ECID:v" + (CROWD - 1)));
    }

    @Test
    void onlyChangesThatHaveWaitedTooLongAreMovedHoweverBusyThePipelineIs() {
        Hook hook = hook().activate(fans);
        hook.act("pause");
        OutboxTail tail = new OutboxTail(hook.id());
        Instant now = usher.clock.instant();

        usher.server().database().run(tx -> {
            tail.add(tx, List.of(1L, 2L), now.minus(OutboxTail.LONGEST).minusSeconds(2));
            tail.add(tx, List.of(2L, 3L), now.minus(OutboxTail.LONGEST).minusSeconds(1));
            tail.add(tx, List.of(4L), now);
            assertThat(OutboxTail.anyOverdue(tx, now)).isTrue();

            OutboxTail.advanceOverdue(tx, now);

            assertThat(tx.number("SELECT count(*) FROM outbox")).isEqualTo(3);
            assertThat(tail.holds(tx, 4)).isTrue();
            assertThat(OutboxTail.anyOverdue(tx, now)).isFalse();
        });
    }

    @Test
    void anExitInTheTailStillOvertakesAWaitingRetry() {
        receiver.answer(503);
        Hook hook = hook().activate(fans);
        join("ECID:1");
        hook.awaitStatuses("retrying");
        hook.act("pause");
        leave("ECID:1");
        // Puts the exit where a long queue would have, behind more than the pipeline's spare time can move meanwhile.
        usher.server().database().run(tx -> {
            long profileId = tx.number("SELECT profile_id FROM outbox");
            tx.update("DELETE FROM outbox");
            OutboxTail tail = new OutboxTail(hook.id());
            for (int row = 0; row < 30; row++) {
                tail.add(tx, Collections.nCopies(1000, profileId + 1), usher.clock.instant());
            }
            tail.add(tx, List.of(profileId), usher.clock.instant());
        });
        receiver.answer(200);

        hook.act("resume");
        hook.awaitIdle();

        assertThat(receiver.words()).containsExactly(exited("ECID:1"));
    }
}
