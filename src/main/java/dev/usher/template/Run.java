package dev.usher.template;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The state of one rendering, owned by the thread that renders. */
final class Run {
    private static final int MAX_WARNINGS = 20;

    private final ObjectNode variables;
    private final Instant now;
    private final Set<String> literals;
    private final Budget budget = new Budget();
    private final List<Map<String, @Nullable Object>> scopes = new ArrayList<>(List.of(new HashMap<>()));
    private final Map<String, String> emptyPaths = new LinkedHashMap<>();
    private final Sink output;
    private Sink sink;
    private int line = 1;
    private int watchedOffset = -1;
    private int watchedLine = 1;
    private @Nullable Object missedIn;
    private @Nullable Object missedKey;

    Run(ObjectNode variables, Sink sink, Instant now, Set<String> literals) {
        this.variables = variables;
        this.output = sink;
        this.sink = sink;
        this.now = now;
        this.literals = literals;
    }

    Sink sink() {
        return sink;
    }

    Budget budget() {
        return budget;
    }

    Instant now() {
        return now;
    }

    int line() {
        return line;
    }

    void at(int line) {
        this.line = line;
        missedIn = null;
    }

    /** Asks which line of the template writes this offset of the output. */
    void watch(int offset) {
        watchedOffset = offset;
    }

    int watchedLine() {
        return watchedLine;
    }

    void text(String text, int firstLine) {
        if (sink == output && sink.length() <= watchedOffset) {
            String before = text.substring(0, Math.min(text.length(), watchedOffset - sink.length()));
            watchedLine =
                    firstLine + (int) before.chars().filter(c -> c == '\n').count();
        }
        sink.text(text);
    }

    /** Whether this very string was written in the template, as opposed to data that reads the same. */
    boolean isLiteral(@Nullable Object value) {
        return value instanceof String text && literals.contains(text);
    }

    @Nullable
    Object get(String name) {
        Map<String, @Nullable Object> scope = scopeOf(name);
        return scope == null ? Values.of(variables.get(name)) : scope.get(name);
    }

    /** As in Pebble, a variable that exists outside a loop is updated there. */
    void set(String name, @Nullable Object value) {
        requireNonNullElse(scopeOf(name), scopes.get(scopes.size() - 1)).put(name, value);
    }

    private @Nullable Map<String, @Nullable Object> scopeOf(String name) {
        for (int i = scopes.size() - 1; i >= 0; i--) {
            if (scopes.get(i).containsKey(name)) {
                return scopes.get(i);
            }
        }
        return null;
    }

    void loop(String name, Collection<?> items, Statements.Step body) {
        Map<String, @Nullable Object> scope = new HashMap<>();
        scopes.add(scope);
        int index = 0;
        for (Object item : items) {
            budget.loopStep();
            scope.put("loop", new Values.Loop(index++, items.size()));
            scope.put(name, item);
            body.run(this);
        }
        scopes.remove(scopes.size() - 1);
    }

    /** What {@code body} prints, kept apart from the output. */
    String capture(Format format, Statements.Step body) {
        Sink outer = sink;
        sink = format.newSink();
        body.run(this);
        String captured = sink.toString();
        sink = outer;
        return budget.built(captured);
    }

    @Nullable
    Object attribute(@Nullable Object owner, @Nullable Object key) {
        Object value = Values.attribute(owner, key);
        if (value == null && owner != null) {
            missedIn = owner;
            missedKey = key;
        }
        return value;
    }

    /** @param subject the line and the path */
    void warnOfEmpty(String subject) {
        if (emptyPaths.size() < MAX_WARNINGS) {
            emptyPaths.computeIfAbsent(subject, ignored -> advice());
        }
    }

    private String advice() {
        if (missedIn instanceof List<?> && missedKey instanceof String name) {
            return "The value before ." + name + " is a list; add [0] or loop over it.";
        } else if (missedIn instanceof Map<?, ?> map) {
            for (Object key : map.keySet()) {
                if (!key.equals(missedKey) && key.toString().equalsIgnoreCase(Values.text(missedKey))) {
                    return "Names are case-sensitive, and namespaces are lower-case in templates. Use " + key + ".";
                }
            }
        }
        return "Correct the path, or print it inside {% if … is not empty %} if the value is optional.";
    }

    List<String> warnings() {
        return emptyPaths.entrySet().stream()
                .map(empty -> empty.getKey() + " rendered empty. " + empty.getValue())
                .toList();
    }
}
