package dev.usher.xdm;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** A dotted path into XDM, such as {@code person.name.firstName} or {@code emails[0].address}. */
public record FieldPath(List<String> steps) {
    private static final int MAX_LENGTH = 512;
    private static final Pattern STEP = Pattern.compile("[^.\\[\\]\\s]+(\\[\\d{1,4}])*");

    public static FieldPath parse(String text, String field) {
        List<String> steps = new ArrayList<>();
        for (String step : text.split("\\.", -1)) {
            if (text.length() > MAX_LENGTH || !STEP.matcher(step).matches()) {
                throw new BadInput(
                        field,
                        "must be a dotted path such as person.name.firstName, of up to " + MAX_LENGTH + " characters");
            }
            steps.addAll(List.of(step.split("(?=\\[)")));
        }
        return new FieldPath(List.copyOf(steps));
    }

    /** The value at this path, or a missing node. */
    public JsonNode read(JsonNode root) {
        JsonNode node = root;
        for (String step : steps) {
            node = step.startsWith("[")
                    ? node.path(Integer.parseInt(step.substring(1, step.length() - 1)))
                    : node.path(step);
        }
        return node;
    }

    @Override
    public String toString() {
        return String.join(".", steps).replace(".[", "[");
    }
}
