package dev.usher.importer;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.app.Main;
import dev.usher.journal.Mark;
import dev.usher.testing.Console;
import dev.usher.testing.Data;
import dev.usher.testing.Hook;
import dev.usher.testing.Lists;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.Tables;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Sha256;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DoNotContactImportTest {
    private static final String OPTION = "{'doNotContact':true}";

    private TestUsher usher;
    private Data data;
    private String dataset;

    private void start(Store store) {
        usher = new TestUsher(store);
        data = new Data(usher);
        dataset = new Lists(usher).dataset("Imports");
    }

    @AfterEach
    void stop() {
        usher.close();
    }

    private boolean isListed(String identity) {
        return !usher.admin()
                .get(Site.profilePath(identity).replace("/profiles/", "/do-not-send/"))
                .expect(200)
                .json()
                .path("items")
                .isEmpty();
    }

    private long count(String table) {
        return usher.server().database().read(tx -> tx.number("SELECT count(*) FROM " + table));
    }

    private List<String> refusals() {
        return data.items(dataset, "refused")
                .valueStream()
                .map(row -> row.path("line") + " " + row.path("reason").asText())
                .toList();
    }

    @Test
    void addressesAreListedAndNothingElseOfTheFileIsKept() {
        start(Store.SQLITE);
        Mark journalEnd = usher.server().journal().log().end();

        JsonNode metrics = data.complete(data.upload(
                dataset, "Name,Email,Mobile,CRMID\nAnnabel,Ann@tv.example,+1 202 555 0101,c-4711\n", OPTION));

        assertHolds(metrics, "{'outputRecordCount':1,'failedRecordCount':0,'listedAddressCount':3}");
        assertThat(List.of("Email_LC_SHA256:" + Sha256.hex("ann@tv.example"), "Phone:+12025550101", "CRMID:c-4711"))
                .allMatch(this::isListed);
        assertThat(List.of("profile", "fragment", "dataset_row")).allMatch(table -> count(table) == 0);
        assertThat(usher.server().journal().log().end()).isEqualTo(journalEnd);
        assertThat(count("import_chunk")).isZero();
        assertThat(Stream.of("Annabel", "tv.example", "5550101", "555 0101", "c-4711", Sha256.hex("ann@tv.example"))
                        .flatMap(text -> Tables.holding(usher, text).stream()))
                .isEmpty();
    }

    @Test
    void aMemberWhoIsListedExits() {
        start(Store.SQLITE);
        Site site = new Site(usher);
        try (Receiver receiver = new Receiver()) {
            Hook hook = new Hook(usher, receiver).activate(site.audience("Fans", "fan = true"));
            site.record("{'fan':true}", "CRMID:ann", "Email:ann@tv.example");
            hook.awaitStatuses("delivered");

            data.complete(data.upload(dataset, Sha256.hex("ann@tv.example"), OPTION));

            hook.awaitStatuses("delivered", "delivered");
            assertThat(hook.delivery(1).toString()).contains("exited").doesNotContain("realized");
        }
    }

    @Test
    void aBadCellIsReportedAndTheRestOfItsRowIsListed() {
        start(Store.SQLITE);
        JsonNode metrics = data.complete(data.upload(dataset, """
                Email,Phone,ECID,Name
                ann@tv.example,(202) 555-0101,,
                0cc175b9c0f1b6a831c399e269772661,+12025550102,,
                cy@tv.example,,1.23457E+37,
                dee at tv.example,call me,,
                ,,,Eve
                fay@tv.example bounced,,,
                gus@tv.example,,,Lee, Gus
                """, OPTION));

        assertHolds(metrics, "{'outputRecordCount':0,'failedRecordCount':7,'listedAddressCount':4}");
        assertThat(refusals())
                .satisfiesExactly(
                        reason -> assertThat(reason).contains("2 Column \"Phone\"", "--phone-region"),
                        reason -> assertThat(reason).contains("3 Column \"Email\"", "MD5"),
                        reason -> assertThat(reason).contains("4 Column \"ECID\"", "rounded"),
                        reason -> assertThat(reason).contains("5 Column \"Email\" is not", "Column \"Phone\" is not"),
                        reason -> assertThat(reason).contains("6 The row has no address in Email, Phone, ECID."),
                        reason -> assertThat(reason).contains("7 Column \"Email\"", "words or marks"),
                        reason -> assertThat(reason).contains("8 The row has more cells"));
        assertThat(List.of("Email:ann@tv.example", "Phone:+12025550102", "Email:cy@tv.example", "Email:gus@tv.example"))
                .allMatch(this::isListed);
        assertThat(Stream.of("ann@", "5550102", "cy@", "gus@").flatMap(text -> Tables.holding(usher, text).stream()))
                .isEmpty();
    }

    @Test
    void aStraySeparatorDoesNotListTheOwner() {
        start(Store.SQLITE);
        data.complete(data.upload(
                dataset,
                "Name,Owner,Email\nAnn,rep@tv.example,ann@tv.example\nLee, Bo,rep@tv.example,bo@tv.example\n",
                OPTION));

        assertThat(isListed("Email:rep@tv.example")).isFalse();
        assertThat(refusals()).singleElement().asString().startsWith("3 The row has more cells");
    }

    @Test
    void columnsThatFirstAppearAfterTheSampleAreListedOrReported() {
        start(Store.SQLITE);
        String file = "{\"email\":\"ann@tv.example\"}\n".repeat(1000)
                + "{\"mobile\":\"+12025550101\",\"ownerEmail\":\"rep@tv.example\",\"partner\":\"bo@tv.example\"}\n";

        data.complete(data.upload(dataset, file, OPTION));

        assertThat(isListed("Phone:+12025550101")).isTrue();
        assertThat(List.of("Email:rep@tv.example", "Email:bo@tv.example")).noneMatch(this::isListed);
        assertThat(refusals()).singleElement().asString().startsWith("1001 Column \"partner\"");
    }

    @Test
    void retryingRefusedRowsMakesNoProfiles() {
        start(Store.SQLITE);
        data.complete(data.upload(dataset, "identityMap.Email,identityMap.Loyalty\nann@tv.example,L-1\n", OPTION));
        List<String> before = refusals();

        usher.admin()
                .post("/admin/v1/datasets/" + dataset + "/refused/retry", "")
                .expect(202);
        usher.awaitProcessed();

        assertThat(refusals()).hasSize(1).isEqualTo(before);
        assertThat(List.of("profile", "dataset_row", "import_load")).allMatch(table -> count(table) == 0);
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void eachRowIsCountedOnceAcrossARestart(Store store) {
        start(store);
        String batch = data.upload(dataset, Lists.viewers(0, 5) + "oops\n" + Lists.viewers(5, 8000), OPTION);
        usher.admin().post(batch + "?action=COMPLETE", "").expect(200);
        await().until(() -> count("refusal") > 0);

        usher.restartAfter(Duration.ofMinutes(1));

        assertHolds(data.awaitLoaded(batch), "{'outputRecordCount':8000,'listedAddressCount':8000}");
        assertThat(count("refusal")).isEqualTo(8000);
        assertThat(refusals()).hasSize(1);
    }

    @Test
    void itDoesNotWaitBehindAnotherImport() {
        start(Store.SQLITE);
        String longer = data.upload(dataset, Lists.viewers(0, 50_000), "{}");
        usher.clock.advance(Duration.ofSeconds(1));
        String batch = data.upload(dataset, "ann@tv.example", OPTION);
        usher.admin().post(longer + "?action=COMPLETE", "").expect(200);

        usher.admin().post(batch + "?action=COMPLETE", "").expect(200);

        await().until(() -> usher.admin().get(batch).at("/status").equals("success"));
        assertThat(usher.admin()
                        .get(longer)
                        .json()
                        .at("/metrics/outputRecordCount")
                        .asInt())
                .isLessThan(50_000);
    }

    @Test
    void itCannotGoWithAnAudienceOrMapToAnAttribute() {
        start(Store.SQLITE);
        Map.of(
                        "'audience':'List'", "cannot go with audience or replace",
                        "'replace':true", "cannot go with audience or replace",
                        "'mappings':[{'source':'a','destination':'email'}]", "such as identityMap.Email")
                .forEach((option, message) -> assertThat(usher.admin()
                                .post(
                                        Data.BATCHES,
                                        Site.json(
                                                "{'datasetId':'%s','options':{'doNotContact':true," + option + "}}",
                                                dataset))
                                .expect(400)
                                .text())
                        .contains(message));
    }

    @Test
    void theCommandSaysHowToChooseColumnsAndListsAllThatAreChosen(@TempDir Path folder) throws IOException {
        start(Store.SQLITE);
        String file = Files.writeString(folder.resolve("list.csv"), "ann@tv.example,rep@tv.example,ann@work.example\n")
                .toString();

        assertThat(command(file, "--audience", "List")).contains("cannot go with --audience", "exit 2");
        assertThat(command(file)).contains("--map 'identityMap.Email=${column1}'", "exit 2");
        assertThat(command(file, "--map", "identityMap.Email=${column1}", "--map", "identityMap.Email=${column3}"))
                .contains("Addresses listed: 2.", "exit 0");
        assertThat(List.of("Email:ann@tv.example", "Email:ann@work.example")).allMatch(this::isListed);
        assertThat(isListed("Email:rep@tv.example")).isFalse();
    }

    private String command(String... arguments) {
        StringWriter out = new StringWriter();
        int exitCode = Main.commandLine(Main.class, Map.of("USHER_ADMIN_TOKEN", TestUsher.TOKEN))
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(out))
                .execute(Stream.concat(
                                Stream.of(
                                        "import",
                                        "--do-not-contact",
                                        "--url",
                                        usher.server().url()),
                                Stream.of(arguments))
                        .toArray(String[]::new));
        return out + "exit " + exitCode;
    }

    @Test
    void theConsolePreviewsTheAddressesAndListsThem() {
        start(Store.SQLITE);
        Console console = Console.asAdmin(usher);
        String batch = data.upload(dataset, "Email,Phone,Owner Email\nAnn@tv.example,oops,rep@tv.example\n", "{}");
        String page = "/datasets/imports/" + batch.replaceFirst(".*/", "");

        submit(console, page, "doNotContact");
        assertThat(console.text(page))
                .contains(
                        "ann@tv.example",
                        "Addresses are taken from: Email, Phone.",
                        "Line 2 will be listed only in part")
                .doesNotContain("rep@tv.example");
        submit(console, page, "start");

        console.awaitText(page, "Success", "Addresses listed 1", "Line 2");
        assertThat(isListed("Email:ann@tv.example")).isTrue();
        assertThat(count("profile")).isZero();
    }

    private static void submit(Console console, String page, String choice) {
        console.post(
                        page,
                        Stream.concat(Stream.of(console.formOf(page)), Stream.of(choice, "yes"))
                                .toArray(String[]::new))
                .expect(204);
    }
}
