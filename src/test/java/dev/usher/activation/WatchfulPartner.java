package dev.usher.activation;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.client.WireMock;
import com.github.tomakehurst.wiremock.http.Fault;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import dev.usher.json.Json;
import dev.usher.testing.Receiver;
import dev.usher.xdm.IdentityMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;

/** A faulty endpoint that files members by path and tag, and checks each request against who is barred as it arrives. */
final class WatchfulPartner implements AutoCloseable {
    static final String TEMPLATE = """
            [{% for profile in input.profiles %}{"profile":{{ profile | raw }},"tags":{ \
            {% for audience in profile.segmentMembership.ups %}\
            "{{ destination.segmentAliases[audience.key] }}":"{{ audience.value.status }}"{% if not loop.last %},{% endif %}\
            {% endfor %} }}{% if not loop.last %},{% endif %}{% endfor %}]""";

    /** In an attribute that only ever comes together with a refusal. */
    static final String SECRET = "told-in-confidence";

    final Receiver receiver = new Receiver();
    private final Random random;
    private final Set<String> members = new TreeSet<>();
    private final List<String> violations = new ArrayList<>();

    /** For each barred identity, the deliveries that were open when the bar took effect, and so may be on the wire. */
    private final Map<String, Set<String>> barred = new HashMap<>();

    private int faultPercent;

    WatchfulPartner(long seed) {
        random = new Random(seed);
        receiver.answer(this::answer);
    }

    synchronized void failPercent(int percent) {
        faultPercent = percent;
    }

    /** Call it before an action that may lift a bar. */
    synchronized void barOnly(Set<String> targets) {
        barred.keySet().retainAll(targets);
    }

    synchronized boolean bars(Set<String> targets) {
        return barred.keySet().containsAll(targets);
    }

    /** Call it once an action has taken effect. */
    synchronized void bar(Set<String> targets, Set<String> openDeliveries) {
        targets.forEach(target -> barred.putIfAbsent(target, new HashSet<>(openDeliveries)));
    }

    /** Each as {@code path tag id}. */
    synchronized Set<String> members() {
        return new TreeSet<>(members);
    }

    synchronized List<String> violations() {
        return List.copyOf(violations);
    }

    /** It may act on a request and still fail to say so. */
    private synchronized ResponseDefinitionBuilder answer(LoggedRequest request) {
        boolean fault = random.nextInt(100) < faultPercent;
        boolean acts = !fault || random.nextBoolean();
        String webhookId = request.getHeader("webhook-id");
        if (request.getBodyAsString().contains(SECRET)) {
            violations.add("an exit carried a new attribute: " + request.getBodyAsString());
        }
        for (JsonNode entry : Json.read(request.getBodyAsString())) {
            for (IdentityMap.Item item : IdentityMap.read(entry.path("profile"))) {
                if (!item.code().equals("crmid") && !item.id().matches("[0-9a-f]{64}")) {
                    violations.add("not a hash: " + item);
                }
                entry.path("tags")
                        .forEachEntry((tag, status) -> hear(
                                request.getUrl() + " " + tag,
                                item.id(),
                                status.asText().equals("realized"),
                                webhookId,
                                acts));
            }
        }
        barred.values().forEach(open -> open.remove(webhookId));
        return !fault
                ? WireMock.ok().withFixedDelay(random.nextInt(15))
                : List.of(
                                WireMock.status(500),
                                WireMock.status(429).withHeader("Retry-After", "3"),
                                WireMock.status(400),
                                WireMock.status(404),
                                WireMock.aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER))
                        .get(random.nextInt(5));
    }

    private void hear(String place, String id, boolean realized, String webhookId, boolean acts) {
        if (realized && barred.containsKey(id) && !barred.get(id).contains(webhookId)) {
            violations.add(id + " was sent as a member of " + place + " after its refusal took effect");
        }
        if (acts && realized) {
            members.add(place + " " + id);
        } else if (acts) {
            members.remove(place + " " + id);
        }
    }

    @Override
    public void close() {
        receiver.close();
    }
}
