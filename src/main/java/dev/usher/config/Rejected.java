package dev.usher.config;

import dev.usher.json.BadInput;
import java.util.List;
import java.util.stream.Collectors;

/** Everything that is wrong with a folder, one line for each. */
final class Rejected extends BadInput {
    private static final long serialVersionUID = 1L;
    private static final int MAX_LISTED = 50;

    private Rejected(List<String> errors) {
        super("Nothing was changed, because of " + (errors.size() == 1 ? "this error:" : errors.size() + " errors:")
                + errors.stream()
                        .sorted()
                        .limit(MAX_LISTED)
                        .map(error -> "\n" + Report.printable(error))
                        .collect(Collectors.joining())
                + (errors.size() > MAX_LISTED ? "\n…" : ""));
    }

    static void throwIfAny(List<String> errors) {
        if (!errors.isEmpty()) {
            throw new Rejected(errors);
        }
    }
}
