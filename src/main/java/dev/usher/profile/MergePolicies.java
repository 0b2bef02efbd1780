package dev.usher.profile;

import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.http.Problem;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The merge policies, held in memory. Exactly one is the default. Thread-safe. */
public final class MergePolicies {
    private static final int MAX_POLICIES = 20;

    private volatile Map<String, MergePolicy> byId = Map.of();
    private Consumer<Tx> onChange = tx -> {};
    private Consumer<String> deletionGuard = id -> {};

    public MergePolicies(Database database) {
        database.mirror(tx -> byId = read(tx), "merge_policy");
        database.run(tx -> {
            if (read(tx).isEmpty()) {
                write(tx, MergePolicy.BUILT_IN);
                reload(tx);
            }
        });
    }

    /** Called in the transaction of a change that can alter profiles' merged attributes. */
    public void onChange(Consumer<Tx> listener) {
        onChange = listener;
    }

    /** The guard throws if the policy with this id is in use. */
    public void guardDeletion(Consumer<String> guard) {
        deletionGuard = guard;
    }

    public List<MergePolicy> all() {
        return List.copyOf(byId.values());
    }

    public Optional<MergePolicy> find(String id) {
        return Optional.ofNullable(byId.get(id));
    }

    public MergePolicy get(String id) {
        return find(id).orElseThrow(() -> Problem.notFound("merge policy", id));
    }

    public MergePolicy getOrDefault(@Nullable String id) {
        return id != null
                ? get(id)
                : byId.values().stream()
                        .filter(MergePolicy::isDefault)
                        .findFirst()
                        .orElseThrow();
    }

    MergePolicy save(Tx tx, MergePolicy policy) {
        MergePolicy old = byId.get(policy.id());
        MergePolicy oldDefault = getOrDefault(null);
        if (old == null && byId.size() >= MAX_POLICIES) {
            throw new BadInput("There are already " + MAX_POLICIES + " merge policies, which is the limit.");
        }
        if (policy.id().equals(oldDefault.id()) && !policy.isDefault()) {
            throw new BadInput("default", "cannot be turned off; make another policy the default instead");
        }
        if (policy.isDefault() && !policy.id().equals(oldDefault.id())) {
            write(tx, oldDefault.demoted());
        }
        write(tx, policy);
        if ((old != null && !old.precedence().equals(policy.precedence()))
                || (policy.isDefault() && !oldDefault.precedence().equals(policy.precedence()))) {
            onChange.accept(tx);
        }
        reload(tx);
        return policy;
    }

    void delete(Tx tx, String id) {
        if (get(id).isDefault()) {
            throw Problem.conflict("The default merge policy cannot be deleted. Make another one the default first.");
        }
        deletionGuard.accept(id);
        tx.update("DELETE FROM merge_policy WHERE id = ?", id);
        reload(tx);
    }

    private void reload(Tx tx) {
        Map<String, MergePolicy> saved = read(tx);
        tx.afterCommit(() -> byId = saved);
    }

    private static void write(Tx tx, MergePolicy policy) {
        tx.update(
                "INSERT INTO merge_policy (id, document) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET document = excluded.document",
                policy.id(),
                Json.write(policy));
    }

    private static Map<String, MergePolicy> read(Tx tx) {
        Map<String, MergePolicy> policies = new TreeMap<>();
        tx.each(
                "SELECT * FROM merge_policy",
                row -> policies.put(row.text("id"), row.json("document", MergePolicy.class)));
        return policies;
    }
}
