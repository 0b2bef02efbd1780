package dev.usher.audience;

import static dev.usher.testing.Data.XDM;
import static dev.usher.testing.Lists.viewers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.testing.Data;
import dev.usher.testing.Lists;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LoadsTest {
    private static final String PLAN = "plan = \"basic\"";
    private static final String PLAYS = "xEvent[eventType = \"play\"].count() > 0";

    private TestUsher usher;
    private Data data;
    private Lists lists;
    private String dataset;

    private void start(Store store, String... options) {
        usher = new TestUsher(store, options);
        data = new Data(usher);
        lists = new Lists(usher);
        dataset = lists.dataset("Imports");
    }

    @AfterEach
    void stop() {
        usher.close();
    }

    private static boolean affect(Tx tx, String rule) {
        return Loads.affect(
                tx,
                Audience.parse(
                        "id", Fields.of(Json.tree(Site.definition("Rule", rule))), Instant.EPOCH, Instant.EPOCH));
    }

    private List<String> affected(String... rules) {
        return usher.server()
                .database()
                .read(tx -> Stream.of(rules).filter(rule -> affect(tx, rule)).toList());
    }

    private String begin(String into, String file, String options) {
        String batch = data.upload(into, file, options);
        usher.admin().post(batch + "?action=COMPLETE", "").expect(200);
        return batch;
    }

    private void abort(String batch) {
        usher.admin().post(batch + "?action=ABORT", "").expect(200);
    }

    private void appendEntry() {
        usher.admin()
                .post("/admin/v1/records", List.of(Site.identified("CRMID:a").put("plan", "basic")))
                .expect(202);
    }

    /** On a node that loads nothing, so that an import stays under way. */
    private void startIdle() {
        start(Store.POSTGRESQL, "--roles", "collector");
    }

    @Test
    void anImportAffectsOnlyTheRulesThatReadWhatItMaps() {
        startIdle();
        abort(begin(dataset, "b@tv.example", "{'audience':'B'}"));
        data.upload(dataset, "email,plan\na@tv.example,basic", "{}");
        begin(dataset, "email,city\na@tv.example,Oslo", """
                {'audience':'A','mappings':[{'source':'email','destination':'identityMap.Email'},{'source':'city','destination':'home.city'},
                {'source':'city','destination':'trips[0].to'},{'source':'city','destination':'attributes.born'}]}""");
        String[] reading = {
            lists.audience("A").at("/expression/value").asText(),
            "home.city = \"Oslo\"",
            "home.isNotNull()",
            "home.cityLookup.size > 1",
            "trips.count() > 1",
            "born = \"Oslo\"",
            "identityMap.Email.count() > 0"
        };

        assertThat(affected(reading)).containsExactly(reading);
        assertThat(affected(lists.audience("B").at("/expression/value").asText(), "home.cityCode = 1", PLAN, PLAYS))
                .isEmpty();
    }

    @Test
    void withoutMappingsAnyFieldMayBeWritten() {
        startIdle();
        begin(dataset, "{\"identityMap\":{\"CRMID\":[{\"id\":\"a\"}]}}", "{}");

        assertThat(affected(PLAN, PLAYS)).containsExactly(PLAN);
    }

    @Test
    void eventsAffectTheRulesThatReadEvents() {
        startIdle();
        begin(
                data.dataset("Plays", data.schema(XDM + "context/experienceevent")),
                "crmid,eventType,timestamp\na,play,2026-06-01T00:00:00Z",
                "{}");

        assertThat(affected(PLAN, PLAYS)).containsExactly(PLAYS);
    }

    @Test
    void aDatasetThatFeedsNoProfilesAffectsNothing() {
        startIdle();
        String aside = usher.admin()
                .post(
                        "/data/foundation/catalog/dataSets",
                        Site.json("{'name':'Aside','tags':{'unifiedProfile':['enabled:false']}}"))
                .expect(201)
                .at("/0")
                .replace("@/dataSets/", "");
        begin(aside, "email,plan\na@tv.example,basic", "{}");

        assertThat(affected(PLAN, "identityMap.Email.count() > 0")).isEmpty();
    }

    @Test
    void anAbortedImportCountsUntilItsOwnEntriesAreApplied() {
        startIdle();
        String batch = begin(dataset, "email,plan\na@tv.example,basic", "{}");
        Database database = usher.server().database();
        appendEntry();
        database.run(tx -> Loads.wrote(tx, batch.replaceFirst(".*/", ""), Set.of()));

        abort(batch);
        assertThat(affected(PLAN)).containsExactly(PLAN);

        try (TestUsher processor = usher.peer("--roles", "processor")) {
            processor.awaitProcessed();
        }
        appendEntry();
        assertThat(affected(PLAN)).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void aListIsWholeByTheTimeItsImportNoLongerCounts(Store store) {
        start(store);
        data.complete(data.upload(dataset, viewers(0, 700), "{'audience':'A'}"));
        String id = lists.id("A");
        String rule = lists.audience("A").at("/expression/value").asText();

        begin(dataset, viewers(600, 1700), "{'audience':'A','replace':true}");

        long size = await().until(
                        () -> usher.server().database().<Long>read(tx -> affect(tx, rule) ? -1 : Sizes.of(tx, id)),
                        seen -> seen >= 0);
        assertThat(size).isEqualTo(1100);
    }
}
