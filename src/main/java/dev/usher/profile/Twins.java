package dev.usher.profile;

import dev.usher.db.Tx;
import dev.usher.identity.Canon;
import dev.usher.identity.Graph;
import dev.usher.identity.Graphs;
import dev.usher.identity.Stitching;
import dev.usher.register.Choosing;
import dev.usher.register.Register;
import dev.usher.xdm.Identity;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The steps by which stored profiles come to have one key for each address. Each takes a page of all profiles. */
public record Twins(Register register) {
    /** @param retired profiles that were merged into others */
    public record Changed(List<Touch> touches, Set<Long> retired) {}

    /** Comes first for all profiles, since joining two spellings' attributes may overwrite an opt-out. */
    public void register(Tx tx, List<Graph> graphs) {
        Consents.register(tx, register, graphs);
    }

    public Changed respell(Tx tx, List<Graph> graphs) {
        Canon canon = register.namespaces().canon();
        List<Graph> respelt = Graphs.respell(tx, graphs, canon);
        boolean anyRefusal = !Register.isEmpty(tx);
        Map<Identity, Identity> spellings = new HashMap<>();
        List<Touch> touches = new ArrayList<>();
        for (int i = 0; i < graphs.size(); i++) {
            Graph old = graphs.get(i);
            if (!old.identities().equals(respelt.get(i).identities())) {
                touches.add(Touch.whole(respelt.get(i)));
                for (Identity identity : old.identities()) {
                    Identity canonical = canon.of(identity);
                    if (!canonical.equals(identity)) {
                        spellings.put(identity, canonical);
                        Events.respell(tx, old.profileId(), identity, canonical);
                        if (anyRefusal) {
                            register.rekey(tx, identity, canonical);
                        }
                    }
                }
            }
        }
        Profiles.respell(tx, spellings);
        return new Changed(touches, Set.of());
    }

    /** Merges the profiles that hold one address. Their refusals then cover the whole of each person. */
    public Changed join(Tx tx, List<Graph> graphs) {
        Stitching.Outcome joined = Stitching.joinTwins(tx, register.namespaces(), graphs);
        Events.move(tx, joined.moves());
        List<Identity> identities = List.copyOf(joined.holders().keySet());
        Register.Found refused = register.find(tx, identities);
        Choosing choosing = new Choosing(tx, register, () -> identities, identity -> List.of());
        List<Touch> touches = new ArrayList<>();
        for (Graph graph : joined.graphs()) {
            graph.identities().stream()
                    .filter(register.namespaces()::isPersonal)
                    .forEach(identity -> choosing.hear(
                            graph,
                            new Stitching.Linked(identity, List.of(identity)),
                            List.of(),
                            Instant.EPOCH,
                            Instant.EPOCH));
            if (joined.regrouped().contains(graph.profileId())
                    || graph.identities().stream().anyMatch(refused.byIdentity()::containsKey)) {
                touches.add(Touch.whole(graph));
            }
        }
        choosing.save(tx);
        return new Changed(touches, joined.retired());
    }
}
