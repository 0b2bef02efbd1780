package dev.usher.template;

import static java.util.Objects.requireNonNullElse;

import io.pebbletemplates.pebble.PebbleEngine;
import io.pebbletemplates.pebble.extension.Filter;
import io.pebbletemplates.pebble.loader.StringLoader;
import io.pebbletemplates.pebble.template.EvaluationContext;
import io.pebbletemplates.pebble.template.PebbleTemplate;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Pebble's own filters, tests and functions, called without its engine. */
final class Stock {
    /** They ask the template for its name when they fail, and the context for its locale. */
    private static final PebbleTemplate NO_TEMPLATE =
            new PebbleEngine.Builder().loader(new StringLoader()).build().getLiteralTemplate("");

    private static final EvaluationContext CONTEXT = new EvaluationContext() {
        @Override
        public boolean isStrictVariables() {
            return false;
        }

        @Override
        public Locale getLocale() {
            return Locale.US;
        }

        @Override
        public @Nullable Object getVariable(String key) {
            return null;
        }
    };

    private Stock() {}

    static Builtin filter(String name) {
        Filter filter = Source.PEBBLE.getFilter(name);
        return new Builtin(
                requireNonNullElse(filter.getArgumentNames(), List.of()),
                (input, arguments, run) -> filter.apply(Values.plain(input), arguments, NO_TEMPLATE, CONTEXT, 0));
    }

    static Builtin test(String name) {
        var test = Source.PEBBLE.getTest(name);
        return Builtin.of(
                (input, arguments, run) -> test.apply(Values.plain(input), arguments, NO_TEMPLATE, CONTEXT, 0));
    }

    static Builtin function(String name) {
        var function = Source.PEBBLE.getFunction(name);
        return Builtin.of((input, arguments, run) -> function.execute(arguments, NO_TEMPLATE, CONTEXT, 0));
    }
}
