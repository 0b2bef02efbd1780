package dev.usher.console.audiences;

import com.fasterxml.jackson.databind.node.JsonNodeType;
import dev.usher.console.Suggestions;
import dev.usher.console.audiences.Condition.Did;
import dev.usher.console.audiences.Condition.FieldTest;
import dev.usher.console.audiences.Condition.Group;
import dev.usher.console.audiences.Condition.Member;
import dev.usher.json.BadInput;
import dev.usher.pql.Strings;
import dev.usher.profile.KnownFields.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the builder's conditions as PQL, laid out to be read. A complaint names the input at fault. */
record RuleWriter(Suggestions suggestions) {
    private static final String NUMBER = "-?\\d{1,15}(\\.\\d{1,15})?";
    private static final String PLAIN_NAME =
            "(?!(?i:and|or|not|true|false|null|now|today|yesterday|tomorrow)$)[A-Za-z_]\\w*";

    String write(Condition condition) {
        if (condition instanceof Group group) {
            return group(group);
        } else if (condition instanceof Did did) {
            return did(did);
        } else if (condition instanceof Member member) {
            String test =
                    "inSegment(" + Strings.quote(required(member.audienceId(), member.path() + ".audienceId")) + ")";
            return member.never() ? "not(" + test + ")" : test;
        }
        return test((FieldTest) condition, Scope.PROFILE);
    }

    private String group(Group group) {
        if (group.items().isEmpty()) {
            throw new BadInput(
                    group.path().contains(".")
                            ? "A group is empty. Add a condition to it, or remove it."
                            : "Add a condition to say who belongs.");
        }
        String joined = group.items().stream()
                .map(item -> item instanceof Group inner && inner.match() != Choices.Match.NONE
                        ? enclosed("(", write(item), ")")
                        : write(item))
                .collect(Collectors.joining(group.match() == Choices.Match.ALL ? "\nand " : "\nor "));
        return group.match() == Choices.Match.NONE ? enclosed("not(", joined, ")") : joined;
    }

    private static String enclosed(String open, String inside, String close) {
        return inside.contains("\n") ? open + "\n" + inside.indent(2) + close : open + inside + close;
    }

    private String did(Did did) {
        List<String> tests = new ArrayList<>(did.action().tests);
        did.tests().forEach(test -> tests.add(test(test, Scope.EVENT)));
        if (!did.ever()) {
            tests.add("timestamp occurs <= " + whole(did.window().length(), did.path() + ".length") + " "
                    + did.window().period().name().toLowerCase(Locale.ROOT) + " before now");
        }
        String events = tests.isEmpty() ? "xEvent" : enclosed("xEvent[", String.join("\nand ", tests), "]");
        Condition.Amount amount = did.amount();
        return events
                + (did.never()
                        ? ".count() = 0"
                        : amount.measure()
                                .pattern
                                .formatted(amount.comparison().symbol + " "
                                        + whole(amount.number(), did.path() + ".number")));
    }

    private String test(FieldTest test, Scope scope) {
        String path = suggestions.pathOf(scope, required(test.field(), test.path() + ".field"));
        String input = test.path() + ".value";
        String value =
                switch (test.operator().takes) {
                    case VALUE -> equality(required(test.value(), input), suggestions.kindOf(scope, path));
                    case TEXT -> Strings.quote(required(test.value(), input));
                    case NUMBER -> matching(test.value(), NUMBER, input, "must be a number");
                    case DAYS -> whole(test.value(), input);
                    case NOTHING -> "";
                };
        return test.operator().pattern.formatted(field(path, test.path() + ".field"), value);
    }

    /** PQL converts no types, so 17 must be written as the field holds it, or both ways until that is known. */
    private static String equality(String value, Optional<JsonNodeType> kind) {
        if (!value.matches(NUMBER + "|true|false") || kind.equals(Optional.of(JsonNodeType.STRING))) {
            return "= " + Strings.quote(value);
        }
        return kind.isPresent() ? "= " + value : "in [" + value + ", " + Strings.quote(value) + "]";
    }

    private static String field(String path, String input) {
        return Stream.of(path.split("\\.", -1))
                .map(step -> step.matches(PLAIN_NAME)
                        ? step
                        : "`"
                                + matching(
                                        step,
                                        "[^`\\p{Cntrl}]+",
                                        input,
                                        "must be a name from the list, or a path such as person.name")
                                + "`")
                .collect(Collectors.joining("."));
    }

    private static String whole(String text, String input) {
        return matching(text, "\\d{1,9}", input, "must be a whole number");
    }

    private static String required(String text, String input) {
        return matching(text, "(?s).+", input, "is required");
    }

    private static String matching(String text, String pattern, String input, String complaint) {
        if (!text.matches(pattern)) {
            throw new BadInput(input, complaint);
        }
        return text;
    }
}
