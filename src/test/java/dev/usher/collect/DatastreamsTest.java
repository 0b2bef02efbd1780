package dev.usher.collect;

import static dev.usher.testing.Holds.assertHolds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.testing.Client;
import dev.usher.testing.Site;
import dev.usher.testing.Store;
import dev.usher.testing.TestUsher;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DatastreamsTest {
    private static final String DATASTREAMS = "/admin/v1/datastreams";
    private static final ObjectNode EVENT = Site.json("{'event': {'xdm': {'identityMap': {'CRMID': [{'id': '1'}]}}}}");

    @ParameterizedTest
    @EnumSource(Store.class)
    void aDatastreamIsKeptChangedAndDeleted(Store store) {
        try (TestUsher usher = new TestUsher(store)) {
            String id = usher.admin()
                    .post(DATASTREAMS, Site.json("{'name': 'Apps', 'orgId': 'A1@AdobeOrg', 'datasetId': 'apps'}"))
                    .expect(201)
                    .at("/id");
            usher.admin()
                    .patch(DATASTREAMS + "/" + id, Site.json("{'requestsPerSecond': 50}"))
                    .expect(200);
            usher.restart();

            assertThat(usher.admin().get(DATASTREAMS).json().findValuesAsText("name"))
                    .containsExactly("Apps", "Default");
            assertHolds(
                    usher.admin().get(DATASTREAMS + "/" + id).json(),
                    "{'orgId': 'A1@AdobeOrg', 'datasetId': 'apps', 'requestsPerSecond': 50}");
            usher.admin().delete(DATASTREAMS + "/" + id).expect(204);
            usher.anyone().post("/ee/v2/interact?datastreamId=" + id, EVENT).expect(400);
        }
    }

    @Test
    void badSettingsAreRefusedNamingTheField() {
        try (TestUsher usher = new TestUsher()) {
            usher.anyone().post(DATASTREAMS, Site.json("{'name': 'A'}")).expect(401);
            Map.of(
                            "'allowedOrigins': ['tv.example']",
                            "allowedOrigins",
                            "'orgId': 'a;b'",
                            "orgId",
                            "'id': 'a/b'",
                            "id",
                            "'rateLimit': 5",
                            "rateLimit",
                            "'openAvtIdentities': {'user': 'a:b'}",
                            "openAvtIdentities.user")
                    .forEach((setting, field) -> assertThat(usher.admin()
                                    .post(DATASTREAMS, Site.json("{'name': 'A', " + setting + "}"))
                                    .expect(400)
                                    .at("/field"))
                            .isEqualTo(field));
            usher.admin()
                    .post(DATASTREAMS, Site.json("{'name': 'A', 'id': 'default'}"))
                    .expect(409);
            usher.admin().delete(DATASTREAMS + "/default").expect(409);
        }
    }

    @Test
    void onlyAllowedOriginsAreAnswered() {
        try (TestUsher usher = new TestUsher()) {
            usher.admin()
                    .post(
                            DATASTREAMS,
                            Site.json("{'id': 'web', 'name': 'Web', 'allowedOrigins': ['https://*.TV.example/']}"))
                    .expect(201);
            String route = "/ee/v2/interact?datastreamId=web";

            Client.Response allowed = usher.anyone()
                    .with("Origin", "https://www.tv.example")
                    .post(route, EVENT)
                    .expect(200);
            assertThat(allowed.header("Access-Control-Allow-Origin")).isEqualTo("https://www.tv.example");
            assertThat(allowed.header("Access-Control-Allow-Credentials")).isEqualTo("true");
            Client foreign = usher.anyone().with("Origin", "https://othertv.example");
            assertThat(foreign.post(route, EVENT).expect(403).header("Access-Control-Allow-Origin"))
                    .isNull();
            foreign.send("OPTIONS", route, "").expect(403);
        }
    }

    @Test
    void theRateLimitAnswersInEachProtocolsShapeAndLiftsWithTheNextSecond() {
        try (TestUsher usher = new TestUsher()) {
            usher.admin()
                    .patch(DATASTREAMS + "/default", Site.json("{'requestsPerSecond': 1}"))
                    .expect(200);
            String route = "/ee/v2/interact?datastreamId=default";
            usher.anyone().post(route, EVENT).expect(200);

            Client.Response limited = usher.anyone().post(route, EVENT).expect(429);
            assertThat(limited.header("Retry-After")).isEqualTo("1");
            assertThat(limited.at("/type")).endsWith("-429");
            assertThat(usher.anyone().post("/write?db=default", "").expect(429).at("/error"))
                    .contains("requestsPerSecond");
            usher.anyone().post("/api/v1/sessions", "{}").expect(429);
            usher.clock.advance(Duration.ofSeconds(1));
            usher.anyone().post(route, EVENT).expect(200);
        }
    }
}
