package dev.usher.importer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.testing.Console;
import dev.usher.testing.Data;
import dev.usher.testing.Lists;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ListRemovalTest {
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

    private String add(String into, String file) {
        data.complete(data.upload(into, file, "{'audience':'Excluded'}"));
        return lists.id("Excluded");
    }

    @ParameterizedTest
    @EnumSource(Store.class)
    void membersLeaveAndTheReplyNamesTheOthers(Store store) {
        start(store);
        add(dataset, "ann@tv.example\nbob@tv.example");
        String list = add(lists.dataset("Accounts"), "crmid\nann");
        site.send("signIn", "CRMID:ann", "Email:ann@tv.example");
        site.send("signIn", "CRMID:outsider");

        JsonNode reply = lists.remove("Excluded", "Email:ann@tv.example", "crmid:ann", "CRMID:outsider", "CRMID:nobody")
                .expect(200)
                .json();

        assertThat(reply)
                .isEqualTo(
                        Site.json(
                                "{'removed':1,'notFound':[{'namespace':'CRMID','id':'nobody'}],'notMembers':[{'namespace':'CRMID','id':'outsider'}]}"));
        assertThat(site.status("CRMID:ann", list)).isEqualTo("exited");
        assertThat(site.status("Email:bob@tv.example", list)).isEqualTo("realized");
        usher.admin().get(Site.profilePath("CRMID:nobody")).expect(404);
    }

    @Test
    void aLaterImportPutsThemBack() {
        start(Store.SQLITE);
        String list = add(dataset, "ann@tv.example");
        assertThat(lists.remove("Excluded", "Email:ann@tv.example").at("/removed"))
                .isEqualTo("1");

        add(dataset, "ann@tv.example");

        assertThat(site.status("Email:ann@tv.example", list)).isEqualTo("realized");
    }

    @Test
    void onlyAListAndFromOneToAThousandIdentitiesAreTaken() {
        start(Store.SQLITE);
        add(dataset, "ann@tv.example");
        site.audience("Premium", "plan = \"premium\"");

        assertThat(lists.remove("Premium", "CRMID:a").expect(409).at("/detail")).contains("not an imported list");
        assertThat(lists.remove("Excluded").expect(400).at("/detail")).contains("from 1 to 1000");
        lists.remove(
                        "Excluded",
                        IntStream.rangeClosed(0, 1000)
                                .mapToObj(i -> "CRMID:" + i)
                                .toArray(String[]::new))
                .expect(400);
        assertThat(lists.remove("Excluded", "E mail:a").expect(400).at("/detail"))
                .contains("identities[0].namespace");
    }

    @Test
    void theConsoleRemovesOnePersonAndRefusesToGuess() {
        start(Store.SQLITE);
        add(dataset, "ann@tv.example");
        String list = add(dataset, "crmid,ecid\n77,\n,77");
        String page = "/audiences/" + list;
        Console console = Console.asAdmin(usher);
        assertThat(console.text(page)).contains("Remove a person");
        assertThat(Console.as(usher, "viewer").text(page)).doesNotContain("Remove a person");
        assertThat(console.text("/audiences/" + site.audience("Premium", "plan = \"premium\"")))
                .doesNotContain("Remove a person");

        console.post(page + "/remove", "person", " Ann@tv.example").expect(204);

        assertThat(site.status("Email:ann@tv.example", list)).isEqualTo("exited");
        assertThat(console.post(page + "/remove", "person", "ann@tv.example")
                        .expect(400)
                        .text())
                .contains("not on this list");
        assertThat(console.post(page + "/remove", "person", "who@tv.example")
                        .expect(400)
                        .text())
                .contains("matches no profile");
        assertThat(console.post(page + "/remove", "person", "77").expect(400).text())
                .contains("several members");
        console.post(page + "/remove", "person", "CRMID:77").expect(204);
        assertThat(site.status("ECID:77", list)).isEqualTo("realized");
    }
}
