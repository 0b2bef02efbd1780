package dev.usher.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.collect.Datastream;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Does one thing as a viewer, over HTTP. Identities map a namespace code to an id. Each call blocks until the server has
 * acknowledged all of it, and throws {@link BadInput} with the server's words if it was refused.
 */
public final class Simulator {
    final Server server;
    final Clock clock;

    /** @param clock must agree with the server's */
    public Simulator(String baseUrl, Clock clock) {
        this.server = new Server(baseUrl);
        this.clock = clock;
    }

    public void pageView(Map<String, String> identities, String pageName) {
        ObjectNode xdm = identified(identities).put("eventType", "web.webpagedetails.pageViews");
        xdm.putObject("web")
                .putObject("webPageDetails")
                .put("name", pageName)
                .put("URL", "https://www.example.com/" + URLEncoder.encode(pageName, UTF_8))
                .putObject("pageViews")
                .put("value", 1);
        interact(xdm);
    }

    /** Links the identities. */
    public void signIn(Map<String, String> identities) {
        interact(identified(identities).put("eventType", "userAccount.login"));
    }

    /** A whole viewing that ends now. Unless it was downloaded, it closes when the server's reorder window has passed. */
    public void viewing(Map<String, String> identities, ViewingOptions options) {
        List<Script.Step> steps = Script.of(options);
        Instant start = clock.instant().minusSeconds(steps.get(steps.size() - 1).second());
        steps.forEach(SimulatedPlayer.of(server, identities, options, start)::send);
    }

    /** Sends an event that has its identities, with the present as its timestamp. */
    public void interact(ObjectNode xdm) {
        server.post(
                "/ee/v2/interact?datastreamId=" + Datastream.DEFAULT_ID,
                Map.of(
                        "event",
                        Map.of("xdm", xdm.put("timestamp", clock.instant().toString()))));
    }

    public static ObjectNode identified(Map<String, String> identities) {
        ObjectNode xdm = Json.object();
        ObjectNode map = xdm.putObject(IdentityMap.FIELD);
        new TreeMap<>(identities)
                .forEach((code, id) ->
                        map.putArray(code).addObject().put("id", id).put("primary", map.size() == 1));
        return xdm;
    }
}
