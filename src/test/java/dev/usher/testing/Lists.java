package dev.usher.testing;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks at imported lists, and takes people off them, as a user would. */
public record Lists(TestUsher usher) {
    /** A file of the addresses {@code v<from>@tv.example} and on. */
    public static String viewers(int from, int until) {
        return IntStream.range(from, until)
                .mapToObj(i -> "v" + i + "@tv.example\n")
                .collect(Collectors.joining());
    }

    /** Makes a dataset without a schema, and returns its id. */
    public String dataset(String name) {
        return usher.admin()
                .post("/data/foundation/catalog/dataSets", Map.of("name", name))
                .expect(201)
                .at("/0")
                .replace("@/dataSets/", "");
    }

    public JsonNode audience(String name) {
        return usher.admin()
                .get(Site.DEFINITIONS)
                .json()
                .path("segments")
                .valueStream()
                .filter(audience -> audience.path("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    public String id(String name) {
        return audience(name).path("id").asText();
    }

    /** How many times anyone has left it. */
    public long exits(String name) {
        return usher.admin()
                .get("/admin/v1/audiences/" + id(name) + "/sizes?step=hour")
                .expect(200)
                .json()
                .path("items")
                .valueStream()
                .mapToLong(step -> step.path("exited").asLong())
                .sum();
    }

    /** @param identities each as {@code Namespace:id} */
    public Client.Response remove(String name, String... identities) {
        return usher.admin()
                .post(
                        "/admin/v1/audiences/" + id(name) + "/members/remove",
                        Map.of(
                                "identities",
                                Stream.of(identities)
                                        .map(identity -> identity.split(":", 2))
                                        .map(parts -> Map.of("namespace", parts[0], "id", parts[1]))
                                        .toList()));
    }
}
