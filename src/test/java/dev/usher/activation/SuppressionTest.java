package dev.usher.activation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Data;
import dev.usher.testing.Hook;
import dev.usher.testing.Lists;
import dev.usher.testing.Site;
import dev.usher.testing.WithAudience;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SuppressionTest extends WithAudience {
    private static final int PEOPLE = 3000;

    private void fill() {
        for (int from = 0; from < PEOPLE; from += 1000) {
            site.record(IntStream.range(from, from + 1000)
                    .mapToObj(i -> Site.identified("ECID:v" + i)
                            .put("fan", true)
                            .put("viewer", true)
                            .put("tenth", i % 10 == 0))
                    .toArray(ObjectNode[]::new));
        }
    }

    private String define(String name, String pql) {
        return usher.admin()
                .post(Site.DEFINITIONS, Site.definition(name, pql))
                .expect(200)
                .at("/id");
    }

    private void awaitAllButEveryTenth() {
        await().untilAsserted(() -> assertThat(receiver.words()).hasSizeGreaterThanOrEqualTo(PEOPLE * 9 / 10));
        assertThat(receiver.words()).hasSize(PEOPLE * 9 / 10).noneMatch(word -> word.matches("ecid:v\\d*0 .*"));
    }

    @Test
    void nobodyGoesOutBeforeASuppressionMadeAtTheSameTimeHasBeenEvaluated() {
        fill();
        Hook hook = hook();
        hook.document();

        String viewers = define("Viewers", "viewer = true");
        String tenths = define("Tenths", "tenth = true");
        hook.with("{'suppressionAudienceIds':['%s']}", define("Barred", "inSegment(\"" + tenths + "\")"))
                .activate(viewers);

        awaitAllButEveryTenth();
    }

    @Test
    void aCancelledEvaluationHoldsMembersAndSaysSoWhileExitsGoOn() {
        fill();
        String barred = site.audience("Barred", "never = true");
        Hook hook = hook().with("{'suppressionAudienceIds':['%s'],'backfill':false}", barred)
                .activate(fans);
        site.record("{'plan':'basic'}", "ECID:v2999");
        receiver.awaitWords(realized("ECID:v2999"));

        usher.admin()
                .put(Site.DEFINITIONS + "/" + barred, Site.definition("Barred", "tenth = true"))
                .expect(200);
        usher.server().database().run(tx -> {
            tx.update(
                    "UPDATE audience_job SET status = 'CANCELLED', reached_id = 0 WHERE sequence = (SELECT max(sequence) FROM audience_job)");
            tx.update("DELETE FROM membership WHERE audience_id = ?", barred);
        });
        site.send("signIn", "ECID:v2999", "CRMID:new");
        site.record("{'plan':'basic'}", "ECID:v2998");
        leave("ECID:v2999");
        await().until(() -> receiver.words().contains(exited("ECID:v2999")));

        assertThat(receiver.words()).containsExactly(realized("ECID:v2999"), exited("ECID:v2999"));
        assertThat(hook.view().path("warnings").toString()).contains("New members wait", "cancelled");
        assertThat(trace("ECID:v2998").path("summary").asText()).contains("waiting", "Barred");

        usher.admin()
                .post("/data/core/ups/segment/jobs", List.of(Map.of("segmentId", barred)))
                .expect(200);
        await().until(() -> receiver.words().contains(realized("ECID:v2998")));
    }

    @Test
    void nobodyGoesOutWhileTheSuppressionListIsBeingImported() {
        fill();
        Hook hook = hook();
        hook.document();
        Lists lists = new Lists(usher);
        String file = Stream.concat(
                        IntStream.range(0, 4000).mapToObj(i -> "other" + i),
                        IntStream.range(0, PEOPLE / 10).mapToObj(i -> "v" + i * 10))
                .collect(Collectors.joining("\n", "ECID\n", "\n"));

        usher.admin()
                .post(
                        new Data(usher).upload(lists.dataset("Lists"), file, "{'audience':'Barred'}")
                                + "?action=COMPLETE",
                        "")
                .expect(200);
        hook.with("{'suppressionAudienceIds':['%s']}", lists.id("Barred")).activate(fans);

        awaitAllButEveryTenth();
    }
}
