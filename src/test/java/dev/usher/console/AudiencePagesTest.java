package dev.usher.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Console;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class AudiencePagesTest {
    private final TestUsher usher = new TestUsher();
    private final Site site = new Site(usher);
    private Console console = Console.as(usher, "marketer");

    @AfterEach
    void stop() {
        usher.close();
    }

    /** Saves a rule given as {@code path=value} below {@code rule}, and returns the audience's page. */
    private String build(String name, String... inputs) {
        return console.submit(
                "/audiences",
                Stream.concat(Stream.of("name", name), Stream.of(fields(inputs)))
                        .toArray(String[]::new));
    }

    private static String[] fields(String... inputs) {
        return Stream.of(inputs)
                .flatMap(input -> Stream.of(("rule." + input).split("=", 2)))
                .toArray(String[]::new);
    }

    private List<String> members(String page) {
        String id = page.substring(page.lastIndexOf('/') + 1);
        site.awaitEvaluated(id);
        return usher.admin()
                .get("/admin/v1/audiences/" + id + "/members")
                .json()
                .findValuesAsText("id");
    }

    private void watch(String viewer, String episode, boolean finished, String more) {
        ObjectNode event = site.event("media.sessionComplete", "ECID:" + viewer);
        event.set(
                "mediaReporting",
                Site.json(
                        "{'sessionDetails':{'name':'%s','show':'%s','timePlayed':600,'isCompleted':%s}%s}",
                        episode, episode.substring(0, 1), finished, more.replace('\'', '"')));
        site.send(site.event("media.sessionStart", "ECID:" + viewer), event);
    }

    @Test
    void eachStarterFindsTheViewersThatItsNameSays() {
        watch("lapsed", "a1", true, "");
        usher.clock.advance(Duration.ofDays(31));
        console = Console.asAdmin(usher);
        List.of("a1", "a2", "a3").forEach(episode -> watch("binger", episode, true, ""));
        List.of("a1", "a1", "a2", "b1").forEach(episode -> watch("sampler", episode, true, ""));
        watch("quitter", "a1", false, "");
        watch("waiter", "a1", true, ",'qoeDataDetails':{'bufferCount':1,'bufferTime':6}");
        for (String ad : List.of("patient true", "patient true", "skipper true", "skipper false")) {
            site.send(site.event("media.adComplete", "ECID:" + ad.split(" ")[0])
                    .<ObjectNode>set(
                            "mediaReporting",
                            Site.json("{'advertisingDetails':{'isCompleted':%s}}", ad.split(" ")[1])));
        }
        console.post("/simulator/page-view", "email", "a@example.com", "page", "home")
                .expect(200);
        site.send(site.event("web.webpagedetails.pageViews", "ECID:shopper")
                .<ObjectNode>set("web", Site.json("{'webPageDetails':{'name':'pricing'}}")));

        Map.of(
                        "binge-watchers",
                        "binger",
                        "abandoned",
                        "quitter",
                        "ad-completers",
                        "patient",
                        "hit-by-buffering",
                        "waiter",
                        "lapsed",
                        "lapsed",
                        "page-visitors",
                        "shopper")
                .forEach((starter, viewer) -> assertThat(members(
                                console.submit("/audiences", console.formOf("/audiences/new?starter=" + starter))))
                        .as(starter)
                        .containsExactly(viewer));
    }

    @Test
    void groupsNestAndValuesStayValues() {
        String odd = "say \"hi\" \\ or true";
        site.record(
                Site.identified("ECID:quoted").put("not", odd).put("season", "2"),
                Site.identified("ECID:adult").put("age", 30).put("season", "2"),
                Site.identified("ECID:barred").put("age", 30).put("season", "2").put("plan", "Free trial"),
                Site.identified("ECID:other-season").put("age", 30).put("season", "3"));

        String page = build(
                "Nested",
                "items[0].kind=attribute",
                "items[0].field=season",
                "items[0].value=2",
                "items[1].match=any",
                "items[1].items[0].kind=attribute",
                "items[1].items[0].field=not",
                "items[1].items[0].value=" + odd,
                "items[1].items[1].kind=attribute",
                "items[1].items[1].field=age",
                "items[1].items[1].value=30",
                "items[2].match=none",
                "items[2].items[0].kind=attribute",
                "items[2].items[0].field=plan",
                "items[2].items[0].operator=contains",
                "items[2].items[0].value=FREE");

        assertThat(members(page)).containsExactly("quoted", "adult");
        String pql = usher.admin().get("/data/core/ups" + page).at("/expression/value");
        console.submit(page, console.formOf(page + "/edit"));
        assertThat(usher.admin().get("/data/core/ups" + page).at("/expression/value"))
                .as("after reopening and saving")
                .isEqualTo(pql);
    }

    @Test
    void aRuleChangedOutsideTheBuilderOpensAsPql() {
        String page = build("Built", "items[0].kind=event");
        assertThat(console.html(page + "/edit"))
                .contains("rule.items[0].action")
                .doesNotContain("<textarea");

        usher.admin()
                .patch("/data/core/ups" + page, Site.definition("Built", "age > 3"))
                .expect(200);
        assertThat(console.formOf(page + "/edit"))
                .containsSequence("pql", "age > 3")
                .doesNotContain("rule.kind");
    }

    @Test
    void mistakesNameTheirInputAndSaveNothing() {
        Map.of(
                        "rule.items[0].number", fields("items[0].kind=event", "items[0].number=1 or true"),
                        "rule.items[0].value",
                                fields(
                                        "items[0].kind=attribute",
                                        "items[0].field=age",
                                        "items[0].operator=at_least",
                                        "items[0].value=old"),
                        "rule.items[0].field",
                                fields("items[0].kind=attribute", "items[0].field=a`b", "items[0].value=1"),
                        "rule.items[0]", fields("items[1].kind=event"),
                        "name", fields("items[0].kind=event"),
                        "pql", new String[] {"pql", "age >"})
                .forEach((input, form) -> assertThat(
                                console.post("/audiences", form).expect(400).at("/field"))
                        .isEqualTo(input));
        assertThat(console.text("/audiences")).contains("No audiences yet");
    }

    @Test
    void thePreviewEstimatesWarnsAndSuggests() {
        site.record("{'plan':'free'}", "ECID:a");
        site.record("{'plan':'free'}", "ECID:b");
        site.record("{'plan':'gold'}", "ECID:c");

        assertThat(Console.text(console.post(
                        "/audiences/preview",
                        fields("items[0].kind=attribute", "items[0].field=plan", "items[0].value=free"))))
                .contains("2 of 3 profiles", "plan = \"free\"");
        assertThat(Console.text(console.post("/audiences/preview", "pql", "plam = \"free\"")))
                .contains("Did you mean plan?");
        assertThat(console.text("/audiences/values?field=plan").strip()).isEqualTo("seen 2 times seen 1 time");
        assertThat(console.html("/audiences/new")).contains("<option value=\"plan\">", "<option value=\"Page name\">");
    }

    @Test
    void conditionsAreAddedAndRemovedWithoutLosingTheOthers() {
        String form = Console.form(fields(
                "items[0].kind=attribute", "items[0].field=first", "items[1].kind=attribute", "items[1].field=second"));
        assertThat(console.client()
                        .post("/console/audiences/draft", form + "&command=remove+rule.items[0]")
                        .expect(200)
                        .text())
                .contains("name=\"rule.items[0].field\" value=\"second\"")
                .doesNotContain("first");
        assertThat(console.client()
                        .post("/console/audiences/draft", form + "&command=add+rule.items+event")
                        .expect(200)
                        .text())
                .contains("value=\"first\"", "value=\"second\"", "rule.items[2].action");
    }

    @Test
    void theChartFollowsTheSize() {
        String id = site.audience("Fans", "fan = true");
        site.record("{'fan':true}", "ECID:a");
        site.record("{'fan':true}", "ECID:b");
        usher.clock.advance(Duration.ofMinutes(2));
        site.record("{'fan':false}", "ECID:a");

        assertThat(console.html("/audiences/" + id)).contains(",0,2,2,1]");
        assertThat(console.text("/audiences/" + id))
                .contains("Members 1 Entered in the past hour 2 Left in the past hour 1");
    }

    @Test
    void exportedCellsStayTextInASpreadsheet() {
        String id = site.audience("Fans", "fan = true");
        List.of(
                        "ECID:63604305161667845924488878647712751313",
                        "CRMID:=HYPERLINK(\"x\",1)",
                        "CRMID:12e3",
                        "Phone:+4912",
                        "CRMID:plain, text")
                .forEach(identity -> site.record("{'fan':true}", identity));

        assertThat(console.get("/audiences/" + id + "/members.csv")
                        .expect(200)
                        .text()
                        .lines()
                        .skip(1)
                        .map(row -> row.split(",", 3)[2]))
                .containsExactly(
                        "\"ECID\",\"'63604305161667845924488878647712751313\"",
                        "\"CRMID\",\"'=HYPERLINK(\"\"x\"\",1)\"",
                        "\"CRMID\",\"'12e3\"",
                        "\"Phone\",\"'+4912\"",
                        "\"CRMID\",\"plain, text\"");
        Console.asAdmin(usher).awaitText("/settings/audit", "marketer (token) Exported the members of Fans");
    }

    @Test
    void aLongExportIsWhole() {
        String id = site.audience("Fans", "fan = true");
        for (int from = 0; from < 3000; from += 1000) {
            site.record(IntStream.range(from, from + 1000)
                    .mapToObj(i -> Site.identified("ECID:v" + i).put("fan", true))
                    .toArray(ObjectNode[]::new));
        }
        assertThat(console.get("/audiences/" + id + "/members.csv")
                        .text()
                        .lines()
                        .skip(1)
                        .distinct()
                        .count())
                .isEqualTo(3000);
    }
}
