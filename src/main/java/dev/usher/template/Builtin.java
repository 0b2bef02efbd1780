package dev.usher.template;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A filter, test or function that templates may use.
 *
 * @param parameters the names of its arguments; if there are none, it takes any number, named by position from 0
 */
record Builtin(List<String> parameters, Body body) {

    interface Body {
        @Nullable
        Object apply(@Nullable Object input, Map<String, @Nullable Object> arguments, Run run);
    }

    static Builtin of(Body body, String... parameters) {
        return new Builtin(List.of(parameters), body);
    }
}
