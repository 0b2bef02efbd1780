package dev.usher.feed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Tx;
import dev.usher.delivery.Item;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Namespaces;
import dev.usher.register.Purpose;
import dev.usher.register.Register;
import dev.usher.xdm.Identity;
import dev.usher.xdm.IdentityMap;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Keeps from a feed the events of viewers who refuse collection or sharing. */
record Withholding(Register register) {
    private static final Set<Purpose> PURPOSES = EnumSet.of(Purpose.COLLECT, Purpose.SHARE);

    /** An event of someone else loses only the addresses that are refused, such as that of a device they share. */
    List<Item> allowed(Tx tx, List<Item> items) {
        if (items.isEmpty() || Register.isEmpty(tx)) {
            return items;
        }
        Namespaces namespaces = register.namespaces();
        List<Identity> carried = items.stream()
                .flatMap(item -> item.identities().stream())
                .map(namespaces.canon()::of)
                .toList();
        Map<Identity, Graph> graphs = new HashMap<>();
        Graphs.holding(tx, carried)
                .forEach(graph -> graph.identities().forEach(identity -> graphs.put(identity, graph)));
        Register.Found found = register.find(
                tx, Stream.concat(carried.stream(), graphs.keySet().stream()).toList());
        List<Item> allowed = new ArrayList<>();
        for (Item item : items) {
            List<Identity> own =
                    item.identities().stream().map(namespaces.canon()::of).toList();
            List<Identity> refused = own.stream()
                    .filter(identity -> found.against(identity, PURPOSES).isPresent())
                    .toList();
            Graph graph = own.isEmpty() ? null : graphs.get(namespaces.lead(own));
            boolean barred = found.againstHolder(graph == null ? own : graph.identities(), PURPOSES)
                            .isPresent()
                    || (!own.isEmpty() && refused.contains(namespaces.lead(own)));
            if (!barred) {
                allowed.add(refused.isEmpty() ? item : without(item, refused));
            }
        }
        return allowed;
    }

    private Item without(Item item, List<Identity> refused) {
        Predicate<Identity> isRefused =
                identity -> refused.contains(register.namespaces().canon().of(identity));
        ObjectNode content = item.content().deepCopy();
        ObjectNode map = content.withObject("/xdm/" + IdentityMap.FIELD);
        map.forEachEntry((code, ids) -> ((ArrayNode) ids)
                .removeIf(id -> isRefused.test(new Identity(code, id.path("id").asText()))));
        map.removeIf(JsonNode::isEmpty);
        return new Item(
                item.subject(),
                item.identities().stream().filter(isRefused.negate()).toList(),
                List.of(),
                content);
    }
}
