package dev.usher.importer;

import static dev.usher.testing.Data.XDM;
import static dev.usher.testing.Holds.assertHolds;
import static dev.usher.testing.Lists.viewers;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.app.Main;
import dev.usher.testing.Console;
import dev.usher.testing.Data;
import dev.usher.testing.Lists;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ListReplacementTest {
    private static final String ADD = "{'audience':'Excluded'}";
    private static final String REPLACE = "{'audience':'Excluded','replace':true}";

    private TestUsher usher;
    private Data data;
    private Site site;
    private Lists lists;
    private String dataset;

    private void start(Store store, String... options) {
        usher = new TestUsher(store, options);
        data = new Data(usher);
        site = new Site(usher);
        lists = new Lists(usher);
        dataset = lists.dataset("Imports");
    }

    @AfterEach
    void stop() {
        usher.close();
    }

    private void add(String into, String file) {
        data.complete(data.upload(into, file, ADD));
    }

    private long replace(String into, String file) {
        return data.complete(data.upload(into, file, REPLACE))
                .get("removedMemberCount")
                .asLong();
    }

    private String status(String identity) {
        return site.status(identity, lists.id("Excluded"));
    }

    private String begin(String file, String options) {
        String batch = data.upload(dataset, file, options);
        usher.admin().post(batch + "?action=COMPLETE", "").expect(200);
        return batch;
    }

    private JsonNode ended(String batch) {
        return await().until(
                        () -> usher.admin().get(batch).json(),
                        now -> !now.path("status").asText().equals("processing"));
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void onlyThoseMissingFromTheFileEverLeaveEvenAcrossARestart(Store store) {
        start(store);
        add(dataset, viewers(0, 1800));

        String batch = begin(viewers(1200, 1900), REPLACE);
        await().until(() -> usher.admin()
                        .get(batch)
                        .json()
                        .at("/metrics/removedMemberCount")
                        .asInt()
                > 0);
        usher.admin().post(batch + "?action=ABORT", "").expect(409);
        usher.restartAfter(Duration.ofMinutes(1));

        assertHolds(ended(batch), "{'status':'success','metrics':{'outputRecordCount':700,'removedMemberCount':1200}}");
        assertThat(lists.audience("Excluded").path("size").asInt()).isEqualTo(700);
        assertThat(lists.exits("Excluded")).isEqualTo(1200);
        assertThat(status("Email:v1199@tv.example")).isEqualTo("exited");
        assertThat(status("Email:v1200@tv.example")).isEqualTo("realized");
    }

    @Test
    void membershipIsAsOfTheImportWhateverTheRowsTimes() {
        start(Store.SQLITE);
        String soon = usher.clock.instant().plusSeconds(120).toString();
        String times =
                "{'audience':'Excluded','replace':true,'mappings':[{'source':'email','destination':'identityMap.Email'},"
                        + "{'source':'plan','destination':'plan'},{'source':'at','destination':'timestamp'}]}";
        data.complete(data.upload(
                dataset, "email,plan,at\nann@tv.example,new," + soon + "\nbob@tv.example,new," + soon, times));

        data.complete(data.upload(dataset, "email,plan,at\nbob@tv.example,old,2020-01-01T00:00:00Z", times));
        assertThat(status("Email:ann@tv.example")).isEqualTo("exited");

        data.complete(data.upload(
                dataset,
                "email,plan,at\nann@tv.example,old,2020-01-01T00:00:00Z\nbob@tv.example,old,2020-01-01T00:00:00Z",
                times));
        assertThat(status("Email:ann@tv.example")).isEqualTo("realized");
        assertThat(site.profile("Email:ann@tv.example").at("/attributes/plan").asText())
                .isEqualTo("new");
        assertThat(lists.exits("Excluded")).isEqualTo(1);
    }

    @Test
    void aMergedProfileStaysByAnyIdentityAndLeavesByAll() {
        start(Store.SQLITE);
        add(dataset, "ann@tv.example\nbob@tv.example");
        add(lists.dataset("Accounts"), "crmid\nann\nbob");
        site.send("signIn", "CRMID:ann", "Email:ann@tv.example");
        site.send("signIn", "CRMID:bob", "Email:bob@tv.example");
        long exits = lists.exits("Excluded");

        assertThat(replace(dataset, "ann@tv.example")).isEqualTo(1);

        assertThat(status("CRMID:ann")).isEqualTo("realized");
        assertThat(status("CRMID:bob")).isEqualTo("exited");
        assertThat(lists.exits("Excluded")).isEqualTo(exits + 1);
    }

    @Test
    void oneWhoLeftIsBackOnceKnownToBeSomeoneInTheFile() {
        start(Store.SQLITE);
        add(dataset, "crmid\nann");
        replace(dataset, "ann@tv.example");

        site.send("signIn", "CRMID:ann", "Email:ann@tv.example");

        assertThat(status("CRMID:ann")).isEqualTo("realized");
    }

    @Test
    void aPreferredDatasetNeitherKeepsSomeoneOnNorOff() {
        start(Store.SQLITE);
        String preferred = lists.dataset("Preferred");
        usher.admin()
                .post(
                        "/data/core/ups/config/mergePolicies",
                        Site.json(
                                "{'name':'Ranked','default':true,'identityGraph':{'type':'pdg'},'attributeMerge':{'type':'dataSetPrecedence','order':['%s','%s']}}",
                                preferred, dataset))
                .expect(200);
        add(preferred, "ann@tv.example\nbob@tv.example");

        replace(dataset, "bob@tv.example");
        assertThat(status("Email:ann@tv.example")).isEqualTo("exited");

        add(dataset, "ann@tv.example");
        assertThat(status("Email:ann@tv.example")).isEqualTo("realized");
        assertThat(lists.exits("Excluded")).isEqualTo(1);
    }

    @Test
    void aRefusedRowKeepsItsMemberAndASchemaKeepsNoOneFromLeaving() {
        start(Store.SQLITE);
        String schema = data.schema(
                XDM + "context/profile",
                data.group("{'account':{'type':'string'},'fee':{'type':'number'}},'required':['fee']"));
        data.identity(schema, "/_usher/account", "CRMID");
        String typed = data.dataset("Typed", schema);
        add(typed, "account,fee\nann,1\nbob,1\ncy,1\ndee,1");

        assertThat(replace(typed, "account,fee\nann,1\nbob,free\ncy,1,50\nnew,free"))
                .isEqualTo(1);

        assertThat(Stream.of("ann", "bob", "cy", "dee").map(id -> status("CRMID:" + id)))
                .containsExactly("realized", "realized", "realized", "exited");
        usher.admin().get(Site.profilePath("CRMID:new")).expect(404);
        assertThat(data.items(typed, "preview")).hasSize(5);
        assertThat(data.items(typed, "refused")).hasSize(3);
    }

    @Test
    void aRetriedRowDoesNotPutBackSomeoneWhoWasRemovedSince() {
        start(Store.SQLITE);
        String group = data.group("{'fee':{'type':'number','maximum':5}}");
        String typed = data.dataset("Typed", data.schema(XDM + "context/profile", group));
        add(typed, "email,fee\nann@tv.example,1\nann@tv.example,9");
        replace(typed, "bob@tv.example");
        usher.admin()
                .send(
                        "PATCH",
                        Data.path("fieldgroups", group),
                        List.of(Site.json(
                                "{'op':'remove','path':'/definitions/own/properties/_usher/properties/fee/maximum'}")))
                .expect(200);

        usher.admin().post("/admin/v1/datasets/" + typed + "/refused/retry", "").expect(202);
        usher.awaitProcessed();

        assertThat(site.profile("Email:ann@tv.example")
                        .at("/attributes/_usher/fee")
                        .asInt())
                .isEqualTo(9);
        assertThat(status("Email:ann@tv.example")).isEqualTo("exited");
    }

    @Test
    void anImportThatFailsRemovesNobody() {
        start(Store.SQLITE);
        add(dataset, "ann@tv.example");

        JsonNode batch = ended(begin(viewers(0, 1600) + "\"never closed", REPLACE));
        usher.awaitProcessed();

        assertHolds(batch, "{'status':'failed','metrics':{'removedMemberCount':0}}");
        assertThat(status("Email:ann@tv.example")).isEqualTo("realized");
    }

    @Test
    void aQuarantinedRowFailsTheImportRatherThanCostItsMemberThePlace() {
        start(Store.SQLITE);
        add(dataset, wide("first"));

        JsonNode batch = ended(begin(wide("second"), REPLACE));

        assertThat(batch.at("/errors/0/description").asText()).contains("No one was removed", "quarantine");
        assertThat(status("CRMID:ann")).isEqualTo("realized");
    }

    /** Two of them pass the limit of attributes. */
    private static String wide(String prefix) {
        return IntStream.range(0, 1100)
                .mapToObj(i -> "\"" + prefix + i + "\":1")
                .collect(Collectors.joining(",", "{\"identityMap\":{\"CRMID\":[{\"id\":\"ann\"}]},", "}"));
    }

    @Test
    void importsTakeEffectInTheOrderTheyWereStartedAndAnAbortedOneRemovesNobody() {
        start(Store.POSTGRESQL, "--roles", "collector");
        String replacing = data.upload(dataset, "bob@tv.example", REPLACE);
        usher.clock.advance(Duration.ofSeconds(1));
        begin("ann@tv.example", ADD);
        usher.admin().post(replacing + "?action=COMPLETE", "").expect(200);
        String aborted = begin("cy@tv.example", REPLACE);
        usher.admin().post(aborted + "?action=ABORT", "").expect(200);

        try (TestUsher processor = usher.peer("--roles", "processor")) {
            assertThat(new Data(processor)
                            .awaitLoaded(replacing)
                            .path("removedMemberCount")
                            .asInt())
                    .isEqualTo(1);
        }
        assertThat(status("Email:ann@tv.example")).isEqualTo("exited");
        assertThat(status("Email:bob@tv.example")).isEqualTo("realized");
    }

    @Test
    void noOneLeavesWhomAnImportStartedMeanwhileWouldPutBack() {
        start(Store.POSTGRESQL, "--roles", "collector");
        begin("ann@tv.example", ADD);
        usher.clock.advance(Duration.ofSeconds(1));
        String replacing = begin("bob@tv.example", REPLACE);
        usher.clock.advance(Duration.ofSeconds(1));
        begin("ann@tv.example", ADD);

        try (TestUsher processor = usher.peer("--roles", "processor")) {
            new Data(processor).awaitLoaded(replacing);
        }

        assertThat(status("Email:ann@tv.example")).isEqualTo("realized");
        assertThat(lists.exits("Excluded")).isZero();
    }

    @Test
    void aJobThatTheLastReleaseLeftRunningFinishes() {
        start(Store.POSTGRESQL, "--roles", "collector");
        String batch = begin("ann@tv.example", ADD);
        usher.server().database().run(tx -> {
            ObjectNode job = tx.first("SELECT document FROM import_job", row -> row.object("document"))
                    .orElseThrow();
            job.remove(List.of("started", "listedAt"));
            job.withObjectProperty("progress").remove(List.of("reachedId", "removed"));
            tx.update("UPDATE import_job SET document = ?", job);
        });

        try (TestUsher processor = usher.peer("--roles", "processor")) {
            new Data(processor).awaitLoaded(batch);
        }

        assertThat(status("Email:ann@tv.example")).isEqualTo("realized");
    }

    @Test
    void replacingNeedsAnAudience() {
        start(Store.SQLITE);

        assertThat(usher.admin()
                        .post(Data.BATCHES, Site.json("{'datasetId':'%s','options':{'replace':true}}", dataset))
                        .expect(400)
                        .at("/detail"))
                .contains("replace needs audience");
    }

    @Test
    void theCommandReplacesAListAndSaysHowManyLeft(@TempDir Path folder) throws IOException {
        start(Store.SQLITE);
        add(dataset, viewers(0, 3));
        String file =
                Files.writeString(folder.resolve("list.csv"), viewers(2, 4)).toString();

        assertThat(command(file, "--replace")).contains("--replace needs --audience", "exit 2");
        assertThat(command(file, "--replace", "--audience", "Excluded"))
                .contains("Removed from the list: 2.", "exit 0");
    }

    private String command(String... arguments) {
        StringWriter out = new StringWriter();
        int exitCode = Main.commandLine(Main.class, Map.of("USHER_ADMIN_TOKEN", TestUsher.TOKEN))
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(out))
                .execute(Stream.concat(
                                Stream.of("import", "--url", usher.server().url()), Stream.of(arguments))
                        .toArray(String[]::new));
        return out + "exit " + exitCode;
    }

    @Test
    void theConsoleReplacesAList() {
        start(Store.SQLITE);
        add(dataset, viewers(0, 3));
        Console console = Console.asAdmin(usher);
        String batch = data.upload(dataset, viewers(2, 4), "{}");
        String page = "/datasets/imports/" + batch.replaceFirst(".*/", "");

        console.post(page, "audience", "Excluded", "replace", "yes").expect(204);
        assertThat(console.formOf(page)).containsSequence("replace", "yes");
        console.post(page, "audience", "Excluded", "replace", "yes", "start", "yes")
                .expect(204);

        console.awaitText(page, "Success", "Removed from the list 2");
    }
}
