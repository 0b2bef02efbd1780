package dev.usher.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Defines schemas and datasets, and imports files, as a user would. JSON is written with single quotes. */
public record Data(TestUsher usher) {
    public static final String REGISTRY = "/data/foundation/schemaregistry/tenant";
    public static final String BATCHES = "/data/foundation/import/batches";
    public static final String XDM = "https://ns.adobe.com/xdm/";

    public String create(String kind, String document, Object... arguments) {
        return usher.admin()
                .post(REGISTRY + "/" + kind, Site.json(document.formatted(arguments)))
                .expect(201)
                .at(kind.equals("descriptors") ? "/@id" : "/$id");
    }

    public static String path(String kind, String id) {
        return REGISTRY + "/" + kind + "/" + URLEncoder.encode(id, UTF_8);
    }

    public String group(String fields) {
        return create(
                "fieldgroups",
                "{'title':'Custom','definitions':{'own':{'properties':{'_usher':{'type':'object','properties':%s}}}},'allOf':[{'$ref':'#/definitions/own'}]}",
                fields);
    }

    public String schema(String... refs) {
        return create(
                "schemas",
                "{'title':'Schema','allOf':[%s]}",
                Stream.of(refs).map(ref -> "{'$ref':'" + ref + "'}").collect(Collectors.joining(",")));
    }

    public void identity(String schema, String pointer, String namespace) {
        create(
                "descriptors",
                "{'@type':'xdm:descriptorIdentity','xdm:sourceSchema':'%s','xdm:sourceProperty':'%s','xdm:namespace':'%s','xdm:isPrimary':true}",
                schema,
                pointer,
                namespace);
    }

    public String dataset(String name, String schema) {
        return usher.admin()
                .post(
                        "/data/foundation/catalog/dataSets",
                        Site.json("{'name':'%s','schemaRef':{'id':'%s'}}", name, schema))
                .expect(201)
                .at("/0")
                .replace("@/dataSets/", "");
    }

    public void records(String dataset, String record) {
        usher.admin()
                .post("/admin/v1/datasets/" + dataset + "/records", Site.json(record))
                .expect(202);
        usher.awaitProcessed();
    }

    public JsonNode items(String dataset, String view) {
        return usher.admin()
                .get("/admin/v1/datasets/" + dataset + "/" + view)
                .expect(200)
                .json()
                .path("items");
    }

    /** Returns the batch's path. */
    public String upload(String dataset, Object file, String options) {
        String batch = BATCHES + "/"
                + usher.admin()
                        .post(BATCHES, Site.json("{'datasetId':'%s','options':%s}".formatted(dataset, options)))
                        .expect(201)
                        .at("/id");
        usher.admin().put(batch + "/datasets/" + dataset + "/files/list", file).expect(200);
        return batch;
    }

    /** Returns the batch's metrics. */
    public JsonNode complete(String batch) {
        usher.admin().post(batch + "?action=COMPLETE", "").expect(200);
        return awaitLoaded(batch);
    }

    public JsonNode awaitLoaded(String batch) {
        await().atMost(Duration.ofSeconds(30))
                .until(() -> !usher.admin().get(batch).at("/status").equals("processing"));
        usher.awaitProcessed();
        JsonNode done = usher.admin().get(batch).json();
        assertThat(done.path("status").asText()).as(done.toString()).isEqualTo("success");
        return done.path("metrics");
    }
}
