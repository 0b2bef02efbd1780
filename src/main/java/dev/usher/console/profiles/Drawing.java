package dev.usher.console.profiles;

import static java.util.Objects.requireNonNull;

import dev.usher.identity.Graph;
import dev.usher.identity.IdType;
import dev.usher.identity.Namespace;
import dev.usher.identity.Namespaces;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** An identity graph laid out for SVG: the best-linked identity in the middle, and the rest around it. */
record Drawing(int width, int height, boolean crowded, List<Node> nodes, List<Edge> edges) {
    private static final int MOST_WITH_LABELS = 9;

    /** @param person whether it names a person, rather than a device or a browser */
    record Node(long x, long y, String namespace, String id, boolean person) {}

    record Edge(Node from, Node to, Instant at) {}

    static Drawing of(Graph graph, Namespaces namespaces) {
        List<Identity> identities = graph.identities().stream()
                .sorted(Comparator.comparingLong((Identity identity) -> -degree(graph, identity))
                        .thenComparingInt(identity -> namespaces.of(identity).priority()))
                .toList();
        int count = identities.size();
        // In a small graph everything is linked, and a link through the middle would hide behind the node there.
        int inMiddle = count == 1 || count > 4 ? 1 : 0;
        int width = count <= 4 ? 380 : 460;
        int height = count <= 2 ? 64 : count == 3 ? 160 : count == 4 ? 220 : 320;
        Map<Identity, Node> nodes = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            double reach = i < inMiddle ? 0 : 1;
            double angle = 2 * Math.PI * (i - inMiddle) / Math.max(1, count - inMiddle)
                    + (count == 2 ? Math.PI : -Math.PI / 2);
            Namespace namespace = namespaces.of(identities.get(i));
            nodes.put(
                    identities.get(i),
                    new Node(
                            Math.round(width / 2.0 + reach * (width / 2.0 - 70) * Math.cos(angle)),
                            Math.round(height / 2.0
                                    + reach * (height / 2.0 - 30) * Math.sin(angle)
                                    + (count == 3 && i > 0 ? 25 : 0)),
                            namespace.code(),
                            identities.get(i).id(),
                            Set.of(IdType.CROSS_DEVICE, IdType.EMAIL, IdType.PHONE)
                                    .contains(namespace.idType())));
        }
        return new Drawing(
                width,
                height,
                count > MOST_WITH_LABELS,
                List.copyOf(nodes.values()),
                graph.links().stream()
                        .map(link -> new Edge(
                                requireNonNull(nodes.get(link.first())),
                                requireNonNull(nodes.get(link.second())),
                                link.at()))
                        .toList());
    }

    private static long degree(Graph graph, Identity identity) {
        return graph.links().stream()
                .filter(link -> link.first().equals(identity) || link.second().equals(identity))
                .count();
    }
}
