package dev.usher.console.audiences;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Form;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The builder's model as JSON, which is how it travels in a form and stays in an audience's definition. */
final class Models {
    static final String ROOT = "rule";
    private static final String STEP = "\\.(?:items|tests)\\[\\d{1,2}]";
    private static final int MAX_PER_GROUP = 50;
    private static final Pattern INPUT = Pattern.compile("(" + ROOT + "(?:" + STEP + "){0,4})\\.([a-zA-Z]{1,20})");
    private static final Pattern ADD =
            Pattern.compile("add (" + ROOT + "(?:" + STEP + "){0,3}\\.(?:items|tests)) (\\w+)");
    private static final Pattern REMOVE = Pattern.compile("remove (" + ROOT + "(?:" + STEP + "){1,4})");

    private Models() {}

    /** With one condition, which shows how the builder reads. */
    static ObjectNode initial() {
        ObjectNode model = Json.object();
        model.putArray("items").addObject().put("kind", "event");
        return model;
    }

    /** Each input is named by its path, as in {@code rule.items[0].action}. */
    static ObjectNode from(Form form) {
        ObjectNode model = Json.object();
        for (String name : form.values().keySet()) {
            Matcher input = INPUT.matcher(name);
            if (input.matches() && !List.of("items", "tests").contains(input.group(2))) {
                model.withObject(pointer(input.group(1))).put(input.group(2), form.text(name));
            }
        }
        return model;
    }

    /** Applies {@code add LIST KIND} or {@code remove PATH}, and returns the path of what should then have the focus. */
    static String change(ObjectNode model, String command) {
        Matcher add = ADD.matcher(command);
        Matcher remove = REMOVE.matcher(command);
        if (add.matches()) {
            ArrayNode list = model.withArray(pointer(add.group(1)));
            if (list.size() >= MAX_PER_GROUP) {
                throw new BadInput("A group may hold " + MAX_PER_GROUP + " conditions. Write a longer rule in PQL.");
            }
            list.addObject().put("kind", add.group(2));
            return add.group(1) + "[" + (list.size() - 1) + "]";
        } else if (remove.matches()) {
            JsonPointer item = pointer(remove.group(1));
            model.withArray(item.head()).remove(item.last().getMatchingIndex());
            return remove.group(1).replaceFirst(STEP + "$", "");
        }
        return ROOT;
    }

    static Condition read(JsonNode model) {
        return Condition.read(Fields.of(model, ROOT));
    }

    private static JsonPointer pointer(String path) {
        return JsonPointer.compile(
                path.substring(ROOT.length()).replace("]", "").replaceAll("[.\\[]", "/"));
    }
}
