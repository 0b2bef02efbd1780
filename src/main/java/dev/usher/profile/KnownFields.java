package dev.usher.profile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeType;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Database;
import dev.usher.db.Tx;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** The field paths that events and records have carried, so that a misspelt one can be pointed out. Thread-safe. */
public final class KnownFields {
    private static final int MAX_PER_SCOPE = 5000;
    private static final int MAX_PATH_LENGTH = 256;
    /** Their keys are data rather than field names. */
    private static final Set<String> MAPS = Set.of(IdentityMap.FIELD, "consents.idSpecific");

    public enum Scope {
        EVENT,
        PROFILE
    }

    /** @param kind of the first value seen; an array has the kind of its items */
    public record Field(String path, JsonNodeType kind) {}

    private final Map<String, Field> eventFields = new ConcurrentHashMap<>();
    private final Map<String, Field> profileFields = new ConcurrentHashMap<>();

    private final Function<Scope, List<Field>> declared;

    /** @param declared the fields that schemas promise */
    public KnownFields(Database database, Function<Scope, List<Field>> declared) {
        this.declared = declared;
        Viewing sample = new Viewing(
                1, 1, 1, new Viewing.Last(Instant.EPOCH, "-", "-"), Map.of("-", 1L), Map.of("-", 1L), Map.of("-", 1L));
        collect(Viewing.FIELD, sample.attributes(), profileFields, new ArrayList<>());
        profileFields.put(IdentityMap.FIELD, new Field(IdentityMap.FIELD, JsonNodeType.OBJECT));
        for (String always : List.of("_id", "eventType", "timestamp")) {
            eventFields.put(always, new Field(always, JsonNodeType.STRING));
        }
        database.mirror(
                tx -> tx.each(
                        "SELECT * FROM known_field",
                        row -> in(row.choice("scope", Scope.class))
                                .put(
                                        row.text("path"),
                                        new Field(row.text("path"), row.choice("kind", JsonNodeType.class)))),
                "known_field");
    }

    private Map<String, Field> in(Scope scope) {
        return scope == Scope.EVENT ? eventFields : profileFields;
    }

    public List<Field> all(Scope scope) {
        Map<String, Field> all = new TreeMap<>(in(scope));
        declared.apply(scope).forEach(field -> all.put(field.path(), field));
        return List.copyOf(all.values());
    }

    void notice(Tx tx, Scope scope, List<ObjectNode> documents) {
        List<Field> added = new ArrayList<>();
        documents.forEach(document -> collect("", document, in(scope), added));
        if (!added.isEmpty()) {
            tx.afterRollback(() -> added.forEach(field -> in(scope).remove(field.path())));
            tx.batch(
                    "INSERT INTO known_field (scope, path, kind) VALUES (?, ?, ?) ON CONFLICT DO NOTHING",
                    added,
                    field -> Tx.row(scope, field.path(), field.kind()));
        }
    }

    private static void collect(String path, JsonNode value, Map<String, Field> known, List<Field> added) {
        if (value.isArray()) {
            value.forEach(item -> collect(path, item, known, added));
        } else if (!value.isNull() && !path.equals(ProfileRecord.APPENDED) && path.length() <= MAX_PATH_LENGTH) {
            if (!path.isEmpty() && !known.containsKey(path) && known.size() < MAX_PER_SCOPE) {
                Field field = new Field(path, value.getNodeType());
                known.put(path, field);
                added.add(field);
            }
            if (value.isObject() && !MAPS.contains(path)) {
                value.properties()
                        .forEach(child -> collect(
                                path.isEmpty() ? child.getKey() : path + "." + child.getKey(),
                                child.getValue(),
                                known,
                                added));
            }
        }
    }

    /** A warning if nothing has carried this path. */
    public Optional<String> check(Scope scope, String path) {
        if (knows(scope, path)) {
            return Optional.empty();
        }
        String warning =
                "No " + (scope == Scope.EVENT ? "event" : "profile") + " has had the field " + path + " so far.";
        if (knows(scope == Scope.EVENT ? Scope.PROFILE : Scope.EVENT, path)) {
            return Optional.of(warning
                    + (scope == Scope.EVENT
                            ? " It is a profile attribute; test it outside the event condition."
                            : " It is an event field; test it inside xEvent[...]."));
        }
        return Optional.of(warning
                + nearest(scope, path)
                        .map(name -> " Did you mean " + name + "?")
                        .orElse(""));
    }

    private boolean knows(Scope scope, String path) {
        return in(scope).containsKey(path)
                || MAPS.stream().anyMatch(map -> path.startsWith(map + "."))
                || declared.apply(scope).stream().anyMatch(field -> field.path().equals(path));
    }

    /** A close spelling or, failing that, a path with the same ending. */
    private Optional<String> nearest(Scope scope, String path) {
        String wanted = path.toLowerCase(Locale.ROOT);
        LevenshteinDistance distance = new LevenshteinDistance(Math.max(2, Math.min(8, path.length() / 3)));
        List<String> paths = all(scope).stream().map(Field::path).toList();
        return paths.stream()
                .map(known -> Map.entry(known, distance.apply(wanted, known.toLowerCase(Locale.ROOT))))
                .filter(scored -> scored.getValue() >= 0)
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .or(() -> paths.stream()
                        .filter(known -> known.toLowerCase(Locale.ROOT).endsWith("." + wanted))
                        .findFirst());
    }
}
