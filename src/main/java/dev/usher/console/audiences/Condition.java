package dev.usher.console.audiences;

import dev.usher.console.audiences.Choices.Action;
import dev.usher.console.audiences.Choices.Comparison;
import dev.usher.console.audiences.Choices.Match;
import dev.usher.console.audiences.Choices.Measure;
import dev.usher.console.audiences.Choices.Operator;
import dev.usher.console.audiences.Choices.Period;
import dev.usher.json.Fields;
import java.util.List;

/**
 * A part of a rule as the builder shows it. What is typed stays text, since a rule is unfinished while it is being
 * built; {@link RuleWriter} checks it. A path starts the names of the part's inputs.
 */
sealed interface Condition {
    enum Kind {
        GROUP,
        EVENT,
        ATTRIBUTE,
        AUDIENCE
    }

    record Group(Kind kind, String path, Match match, List<Condition> items) implements Condition {}

    /** @param ever whether the window is left out */
    record Did(
            Kind kind,
            String path,
            boolean never,
            Action action,
            Amount amount,
            boolean ever,
            Window window,
            List<FieldTest> tests)
            implements Condition {}

    record Amount(Comparison comparison, String number, Measure measure) {}

    record Window(String length, Period period) {}

    /** Of an attribute or, within {@link Did}, of an event's field. */
    record FieldTest(Kind kind, String path, String field, Operator operator, String value) implements Condition {}

    record Member(Kind kind, String path, boolean never, String audienceId) implements Condition {}

    /** What the model leaves out starts as a new condition does. */
    static Condition read(Fields model) {
        Kind kind = choice(model, "kind", Kind.GROUP);
        boolean never = text(model, "never", "").equals("true");
        return switch (kind) {
            case GROUP ->
                new Group(
                        kind,
                        model.path(),
                        choice(model, "match", Match.ALL),
                        model.objects("items").stream().map(Condition::read).toList());
            case EVENT ->
                new Did(
                        kind,
                        model.path(),
                        never,
                        choice(model, "action", Action.WATCH),
                        new Amount(
                                choice(model, "comparison", Comparison.AT_LEAST),
                                text(model, "number", "1"),
                                choice(model, "measure", Measure.TIMES)),
                        text(model, "ever", "").equals("true"),
                        new Window(text(model, "length", "7"), choice(model, "period", Period.DAYS)),
                        model.objects("tests").stream().map(Condition::test).toList());
            case ATTRIBUTE -> test(model);
            case AUDIENCE -> new Member(kind, model.path(), never, text(model, "audienceId", ""));
        };
    }

    private static FieldTest test(Fields model) {
        return new FieldTest(
                Kind.ATTRIBUTE,
                model.path(),
                text(model, "field", ""),
                choice(model, "operator", Operator.IS),
                text(model, "value", ""));
    }

    private static String text(Fields model, String name, String fallback) {
        return model.optionalText(name).orElse(fallback).strip();
    }

    private static <E extends Enum<E>> E choice(Fields model, String name, E fallback) {
        return model.has(name) ? model.choice(name, fallback.getDeclaringClass()) : fallback;
    }
}
