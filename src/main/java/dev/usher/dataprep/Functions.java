package dev.usher.dataprep;

import dev.usher.json.BadInput;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Every function of the language, by name. */
public final class Functions {
    static final Functions ALL = new Functions();
    private static final int MANY = 250;

    private final Map<String, Definition> byName = new TreeMap<>();

    interface Body {
        @Nullable
        Object call(Arguments arguments);
    }

    record Definition(String syntax, int least, int most, Body body) {}

    private Functions() {
        TextFunctions.addTo(this);
        WebFunctions.addTo(this);
        Dates.addTo(this);
        CollectionFunctions.addTo(this);
        AnalyticsFunctions.addTo(this);
    }

    /** How each is called, such as {@code left(text, count)}. */
    public static Map<String, String> syntaxByName() {
        Map<String, String> all = new TreeMap<>(Compiler.FORMS);
        ALL.byName.forEach((name, definition) -> all.put(name, definition.syntax()));
        return all;
    }

    /**
     * @param names separated by spaces
     * @param parameters an optional one ends in {@code ?}, and one that repeats in {@code ...}
     */
    void add(String names, String parameters, Body body) {
        List<String> each = parameters.isEmpty() ? List.of() : List.of(parameters.split(", "));
        int least = (int) each.stream()
                .filter(one -> !one.endsWith("?") && !one.endsWith("..."))
                .count();
        for (String name : names.split(" ")) {
            byName.put(
                    name,
                    new Definition(
                            name + "(" + parameters + ")",
                            least,
                            parameters.endsWith("...") ? MANY : each.size(),
                            body));
        }
    }

    /** Adds a function that gives null when its first argument is null. */
    void addStrict(String names, String parameters, Body body) {
        add(names, parameters, arguments -> arguments.has(0) ? body.call(arguments) : null);
    }

    Definition get(String name, int argumentCount) {
        Definition found = byName.get(name);
        if (found == null) {
            throw new BadInput("there is no function " + name + ". Names are in lower case, such as upper or sha256.");
        }
        if (argumentCount < found.least() || argumentCount > found.most()) {
            throw new BadInput(name + " is given " + argumentCount + " arguments; write " + found.syntax() + ".");
        }
        return found;
    }
}
