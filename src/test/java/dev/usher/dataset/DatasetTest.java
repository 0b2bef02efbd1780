package dev.usher.dataset;

import static dev.usher.testing.Data.XDM;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.schema.Registry;
import dev.usher.testing.Client;
import dev.usher.testing.Console;
import dev.usher.testing.Data;
import dev.usher.testing.Hook;
import dev.usher.testing.Receiver;
import dev.usher.testing.Site;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatasetTest {
    private static final TestUsher USHER = new TestUsher();
    private final Data data = new Data(USHER);
    private final Site site = new Site(USHER);
    private final Client admin = USHER.admin();

    @AfterAll
    static void stop() {
        USHER.close();
    }

    private Client.Response query(String sql) {
        return admin.post("/admin/v1/query", Map.of("sql", sql));
    }

    private Client.Response patch(String kind, String id, String operation) {
        return admin.patch(Data.path(kind, id), List.of(Site.json(operation)));
    }

    private JsonNode full(String schema) {
        return admin.with("Accept", "application/vnd.adobe.xed-full+json; version=1")
                .get(Data.path("schemas", schema))
                .expect(200)
                .json();
    }

    @Test
    void refPropertyTakesOnlyTheNamedFieldsAndDescriptorsAddSuggestions() {
        String schema = data.schema(XDM + "context/experienceevent");
        assertThat(patch(
                                "schemas",
                                schema,
                                "{'op':'add','path':'/allOf/-','value':{'$ref':'https://ns.adobe.com/experience/campaign/experienceevent-all','meta:refProperty':['/_experience/campaign/message/id']}}")
                        .expect(200)
                        .at("/version"))
                .isEqualTo("1.1");
        data.create(
                "descriptors",
                "{'@type':'xdm:alternateDisplayInfo','sourceSchema':'%s','sourceProperty':'/eventType','meta:enum':{'quiz.won':{'en_us':'Won'}}}",
                schema);

        assertThat(full(schema)
                        .at("/properties/_experience/properties/campaign/properties/message/properties")
                        .fieldNames())
                .toIterable()
                .containsExactly("id");
        assertThat(full(schema).at("/properties/eventType/meta:enum").fieldNames())
                .toIterable()
                .contains("quiz.won", "media.sessionStart");
        assertThat(Console.asAdmin(USHER).html("/audiences/values?of=events&field=eventType"))
                .contains("quiz.won");
    }

    @Test
    void aSchemaInTheUnionMayOnlyGrow() {
        String group = data.group("{'tier':{'type':'string','enum':['a','b']}}");
        String schema = data.schema(XDM + "context/profile", group);
        String fields = "/definitions/own/properties/_usher/properties/";
        patch("schemas", schema, "{'op':'add','path':'/meta:immutableTags','value':['union']}")
                .expect(200);

        patch(
                        "fieldgroups",
                        group,
                        "{'op':'add','path':'" + fields + "seats','value':{'type':'integer','minimum':0,'maximum':9}}")
                .expect(200);
        assertThat(patch("fieldgroups", group, "{'op':'remove','path':'" + fields + "tier'}")
                        .expect(400)
                        .at("/detail"))
                .contains("tier cannot be removed");
        assertThat(patch("fieldgroups", group, "{'op':'remove','path':'" + fields + "tier/enum/1'}")
                        .expect(400)
                        .at("/detail"))
                .contains("fewer values");
        assertThat(patch("fieldgroups", group, "{'op':'add','path':'" + fields + "tier/meta:enum','value':{'c':'C'}}")
                        .expect(400)
                        .at("/detail"))
                .contains("not in the field's enum");
        admin.delete(Data.path("schemas", schema)).expect(400);
        assertThat(full(XDM + "context/profile__union")
                        .at("/properties/_usher/properties/seats/meta:xdmType")
                        .asText())
                .isEqualTo("byte");
    }

    @Test
    void aMappingSetCanBeValidatedAndPreviewedAgainstItsSchema() {
        String schema = data.schema(XDM + "context/profile", data.group("{'active':{'type':'boolean'}}"));
        ObjectNode set = Site.json(
                "{'outputSchema':{'schemaRef':{'id':'%s'}},'mappings':[{'source':'on','destination':'_usher.active'},{'source':'off','destination':'_usher.typo'}]}",
                schema);
        String sets = "/data/foundation/conversion/mappingSets";

        assertThat(admin.post(sets + "/validate", set).json().findValuesAsText("status"))
                .containsExactly("SUCCESS", "FAILED");
        assertThat(admin.post(sets + "/preview", Map.of("data", Map.of("on", "YES"), "mappingSet", set))
                        .json()
                        .path("data"))
                .isEqualTo(Site.json("{'_usher':{'active':true}}"));
    }

    @Test
    void listsArePagedBySortValue() {
        Client brief = admin.with("Accept", "application/vnd.adobe.xed-id+json");
        Client.Response first = brief.get("/data/foundation/schemaregistry/global/classes?orderby=title&limit=2")
                .expect(200);

        assertThat(first.json().at("/results/0").fieldNames())
                .toIterable()
                .containsExactlyInAnyOrder("title", "$id", "meta:altId", "version");
        assertThat(brief.get(first.at("/_links/next/href"))
                        .json()
                        .path("results")
                        .findValuesAsText("title"))
                .containsExactly("XDM Individual Profile");
    }

    @Test
    void aDatastreamsEventsAreMappedValidatedQueriedAndRetried() {
        String group = data.group("{'score':{'type':'integer','maximum':10}}");
        String dataset = data.dataset("Quiz events", data.schema(XDM + "context/experienceevent", group));
        String set = admin.post(
                        "/data/foundation/conversion/mappingSets",
                        Site.json("{'mappings':[{'source':'data.points','destination':'_usher.score'}]}"))
                .expect(200)
                .at("/id");
        admin.post(
                        "/admin/v1/datastreams",
                        Map.of("id", "quiz", "name", "Quiz", "datasetId", dataset, "mappingSetId", set))
                .expect(201);
        for (String points : List.of("7", "70")) {
            USHER.anyone()
                    .post(
                            "/ee/v2/interact?datastreamId=quiz",
                            Map.of(
                                    "event",
                                    Map.of(
                                            "xdm",
                                            site.event("quiz.played", "CRMID:quizzer"),
                                            "data",
                                            Map.of("points", points))))
                    .expect(200);
        }
        USHER.awaitProcessed();

        assertThat(site.events("CRMID:quizzer")).hasSize(1);
        assertThat(data.items(dataset, "refused").findValuesAsText("path")).containsExactly("_usher.score");
        patch(
                        "fieldgroups",
                        group,
                        "{'op':'remove','path':'/definitions/own/properties/_usher/properties/score/maximum'}")
                .expect(200);
        admin.post("/admin/v1/datasets/" + dataset + "/refused/retry", "").expect(202);
        USHER.awaitProcessed();
        assertThat(data.items(dataset, "refused")).isEmpty();
        assertThat(query("SELECT eventType, q._usher.score FROM quiz_events q ORDER BY _usher.score DESC")
                        .expect(200)
                        .json()
                        .path("rows"))
                .hasToString("[[\"quiz.played\",70],[\"quiz.played\",7]]");
        assertThat(query("SELECT *, eventType, timestamp FROM quiz_events ORDER BY timestamp DESC LIMIT 10")
                        .expect(200)
                        .json()
                        .path("rows"))
                .hasSize(2);
    }

    @Test
    void aRefusedEventsOptOutTakesEffectAndNothingElseOfIt() {
        String dataset = data.dataset(
                "Polls", data.schema(XDM + "context/experienceevent", data.group("{'votes':{'type':'integer'}}")));
        admin.post("/admin/v1/datastreams", Map.of("id", "polls", "name", "Polls", "datasetId", dataset))
                .expect(201);
        ObjectNode event = site.event("poll.closed", "CRMID:voter")
                .setAll(Site.json(
                        "{'_usher':{'votes':'many'},'consents':{'share':{'val':'n'},'collect':{'val':'y'}}}"));
        USHER.anyone()
                .post("/ee/v2/interact?datastreamId=polls", Map.of("event", Map.of("xdm", event)))
                .expect(200);
        USHER.awaitProcessed();

        assertThat(data.items(dataset, "refused")).hasSize(1);
        assertThat(site.events("CRMID:voter")).isEmpty();
        assertThat(site.profile("CRMID:voter").at("/attributes/consents"))
                .isEqualTo(Site.json("{'share':{'val':'n'}}"));
    }

    @Test
    void aRefusedRecordsOptOutReachesTheProfileThatItsIdentityFieldNames() {
        String schema = data.schema(
                XDM + "context/profile", data.group("{'account':{'type':'string'},'age':{'type':'integer'}}"));
        data.identity(schema, "/_usher/account", "Email");
        String dataset = data.dataset("Accounts", schema);
        String consents = "{'idSpecific':{'Email':{'out@tv.example':{'marketing':{'email':{'val':'n'}}}}}}";

        data.records(
                dataset,
                "{'_usher':{'account':'out@tv.example','age':'old'},'timestamp':'soon','consents':" + consents + "}");

        assertThat(data.items(dataset, "refused")).hasSize(1);
        JsonNode attributes = site.profile("Email:out@tv.example").path("attributes");
        assertThat(attributes.path("consents")).isEqualTo(Site.json(consents));
        assertThat(attributes.has("_usher")).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT * FROM datastream",
                "ATTACH ':memory:' AS x",
                "SELECT 1; PRAGMA query_only = 0",
                "SELECT * FROM pragma_database_list",
                "SELECT load_extension('x')",
                "SELECT zeroblob(1e9)"
            })
    void aQueryReachesNothingButDatasets(String sql) {
        assertThat(query(sql).expect(400).at("/detail")).startsWith("sql ");
    }

    @Test
    void anEndlessQueryIsCutShort() {
        String endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT %s FROM n";
        Database database = USHER.server().database();
        Queries hasty = new Queries(
                database, new Datasets(database, new Registry(database, USHER.clock), USHER.clock), Duration.ZERO);

        assertThat(query(endless.formatted("i")).expect(200).json().path("rows"))
                .hasSize(1000);
        assertThatThrownBy(() -> hasty.run(Fields.of(Json.object().put("sql", endless.formatted("count(*)")))))
                .hasMessageContaining("longer than the limit");
    }

    @Test
    void changingALookupRowMovesThoseWhoReferToItAndSendsTheirNewValues() {
        String showClass = data.create("classes", "{'title':'Show','allOf':[{'$ref':'%sdata/record'}]}", XDM);
        String shows = data.schema(showClass, data.group("{'showId':{'type':'string'},'genre':{'type':'string'}}"));
        data.identity(shows, "/_usher/showId", "Show ID");
        String viewers = data.schema(
                XDM + "context/profile", data.group("{'member':{'type':'string'},'favourite':{'type':'string'}}"));
        data.identity(viewers, "/_usher/member", "Email");
        data.create(
                "descriptors",
                "{'@type':'xdm:descriptorOneToOne','xdm:sourceSchema':'%s','xdm:sourceProperty':'/_usher/favourite','xdm:destinationSchema':'%s'}",
                viewers,
                shows);
        String catalogue = data.dataset("Shows", shows);
        String drama = site.audience("Drama", "_usher.favouriteLookup.genre like \"drama%\"");
        try (Receiver receiver = new Receiver()) {
            new Hook(USHER, receiver)
                    .with("{'mappings':[{'expression':'upper(_usher.favouriteLookup.genre)','target':'genre'}]}")
                    .activate(drama);
            data.records(
                    data.dataset("Viewers", viewers),
                    "{'_usher':{'member':'m@tv.example','favourite':'s1'},'identityMap':{'ECID':[{'id':'m1'}]}}");

            for (String genre : List.of("drama", "dramedy", "drama noir")) {
                data.records(catalogue, "{'_usher':{'showId':'s1','genre':'" + genre + "'}}");
                site.awaitStatus("Email:m@tv.example", drama, genre.equals("dramedy") ? "exited" : "realized");
            }
            data.records(catalogue, "{'_usher':{'showId':'s1','genre':'drama epic'}}");
            await().until(() ->
                    receiver.all().stream().anyMatch(request -> request.body().contains("DRAMA EPIC")));
        }
    }

    @Test
    void anObjectsAdditionalPropertiesHaveTheTypeThatItGivesThem() {
        String dataset = data.dataset(
                "Labelled",
                data.schema(
                        XDM + "context/profile",
                        data.group(
                                "{'labels':{'type':'object','additionalProperties':{'type':'string'}},'any':{'type':'object','additionalProperties':{}}}")));

        data.records(
                dataset, "{'identityMap':{'CRMID':[{'id':'labelled'}]},'_usher':{'labels':{'a':'b'},'any':{'a':1}}}");
        data.records(dataset, "{'identityMap':{'CRMID':[{'id':'labelled'}]},'_usher':{'labels':{'a':1}}}");

        assertThat(data.items(dataset, "preview")).hasSize(1);
        assertThat(data.items(dataset, "refused").findValuesAsText("reason"))
                .containsExactly("_usher.labels.a is 1, but must be a string");
    }
}
