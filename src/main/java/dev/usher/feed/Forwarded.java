package dev.usher.feed;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.delivery.Item;
import dev.usher.journal.Entry;
import dev.usher.json.Json;
import dev.usher.media.Reported;
import dev.usher.xdm.Event;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** An event of a datastream, with the context data that only its feed may see. */
public record Forwarded(String datastreamId, ObjectNode xdm, Map<String, String> contextData) {
    private static final Pattern TENANT_PREFIX = Pattern.compile("^_[^.]+\\.(?=.)");

    /** Custom metadata joins the context data, without its tenant prefix. */
    public static Forwarded of(Reported reported) {
        Map<String, String> context = new LinkedHashMap<>();
        reported.metadata()
                .customMetadata()
                .forEach(
                        (name, value) -> context.put(TENANT_PREFIX.matcher(name).replaceFirst(""), value));
        context.putAll(reported.metadata().contextData());
        return new Forwarded(reported.datastreamId(), reported.event().xdm(), context);
    }

    public static Forwarded of(Entry entry) {
        return Json.read(entry.body(), Forwarded.class);
    }

    /** One entry both for the profile and for the feed, so that neither has the event without the other. */
    public Entry entry(Instant receivedAt) {
        return new Entry(Entry.Kind.FORWARDED_EVENT, identities().get(0).key(), receivedAt, Json.write(this));
    }

    public Event event() {
        return Event.stored(xdm);
    }

    private List<Identity> identities() {
        return IdentityMap.read(xdm).stream().map(IdentityMap.Item::identity).toList();
    }

    Item item() {
        ObjectNode content = Json.object().set("xdm", xdm);
        return new Item(event().id(), identities(), List.of(), content.set("contextData", Json.tree(contextData)));
    }
}
