package dev.usher.importer;

import static dev.usher.testing.Data.XDM;
import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.identity.Graphs;
import dev.usher.profile.Fragment;
import dev.usher.profile.Profiles;
import dev.usher.testing.Data;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import dev.usher.xdm.Identity;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ImportMomentTest {
    private static final String MAPPINGS = """
            {'mappings':[{'source':'email','destination':'identityMap.Email'},{'source':'fee','destination':'_usher.fee'},
            {'source':'share','destination':'consents.share.val'},{'source':'at','destination':'timestamp'}]}""";

    private static List<Instant> times(TestUsher usher, String email) {
        return usher.server()
                .database()
                .read(tx -> Profiles.load(tx, Graphs.require(tx, new Identity("Email", email))).fragments().stream()
                        .flatMap(fragment -> fragment.leaves().stream())
                        .map(Fragment.Leaf::at)
                        .distinct()
                        .toList());
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void rowsWithoutATimeAreAsOfTheStartHoweverLateTheyLoad(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            Data data = new Data(usher);
            String dataset =
                    data.dataset("Fees", data.schema(XDM + "context/profile", data.group("{'fee':{'type':'number'}}")));
            String batch = data.upload(
                    dataset,
                    IntStream.range(0, 1600)
                            .mapToObj(i -> "v" + i + "@tv.example,1,y,\n")
                            .collect(Collectors.joining(
                                    "",
                                    "email,fee,share,at\n",
                                    "own@tv.example,1,y,2026-01-02T03:04:05Z\nrefused@tv.example,free,n,\n")),
                    MAPPINGS);
            usher.clock.advance(Duration.ofMinutes(1));
            Instant started = usher.clock.instant();

            usher.admin().post(batch + "?action=COMPLETE", "").expect(200);
            usher.restartAfter(Duration.ofHours(1));
            data.awaitLoaded(batch);

            assertThat(times(usher, "v1599@tv.example")).containsExactly(started);
            assertThat(times(usher, "refused@tv.example")).containsExactly(started);
            assertThat(times(usher, "own@tv.example")).containsExactly(Instant.parse("2026-01-02T03:04:05Z"));
            assertThat(data.items(dataset, "preview").toString())
                    .contains("@tv.example")
                    .doesNotContain(started.toString());
        }
    }

    @Test
    void aRetriedRowDoesNotUndoALaterOptOut() {
        try (TestUsher usher = new TestUsher()) {
            Data data = new Data(usher);
            Site site = new Site(usher);
            String group = data.group("{'fee':{'type':'number','maximum':5}}");
            String dataset = data.dataset("Fees", data.schema(XDM + "context/profile", group));
            data.complete(data.upload(dataset, "email,fee,share,at\na@tv.example,1,y,\nb@tv.example,9,y,\n", MAPPINGS));
            usher.clock.advance(Duration.ofMinutes(1));
            site.record("{'consents':{'share':{'val':'n'}}}", "Email:b@tv.example");
            usher.clock.advance(Duration.ofMinutes(1));
            usher.admin()
                    .send(
                            "PATCH",
                            Data.path("fieldgroups", group),
                            List.of(
                                    Site.json(
                                            "{'op':'remove','path':'/definitions/own/properties/_usher/properties/fee/maximum'}")))
                    .expect(200);

            usher.admin()
                    .post("/admin/v1/datasets/" + dataset + "/refused/retry", "")
                    .expect(202);
            usher.awaitProcessed();

            assertHolds(
                    site.profile("Email:b@tv.example"),
                    "{'attributes':{'_usher':{'fee':9},'consents':{'share':{'val':'n'}}}}");
        }
    }
}
