package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.audience.Audience;
import dev.usher.audience.Audiences;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.pql.Rule;
import dev.usher.pql.Strings;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Audiences, with their rules as PQL text in which {@code inSegment} takes a name. */
record AudienceSection(Audiences audiences, SetUp setUp) implements Section {
    private static final String STRING = "\"(?:[^\"\\\\]++|\\\\.)*+\"|'(?:[^'\\\\]++|\\\\.)*+'";

    /** Strings and quoted names are matched too, so that nothing inside them is taken for a call. */
    private static final Pattern REFERENCE =
            Pattern.compile("(?i)(\\binSegment[\\s(]++)(" + STRING + ")|" + STRING + "|`[^`]*+`");

    @Override
    public Map<String, String> names() {
        return audiences.all().stream().collect(Collectors.toMap(Audience::id, Audience::name));
    }

    @Override
    public ObjectNode read(String id) {
        Audience audience = audiences.get(id);

        ObjectNode file = Json.object()
                .put("name", audience.name())
                .put("description", audience.description())
                .put("rule", translated(audience.rule().text(), other -> setUp.nameOf(Kind.AUDIENCE, other)));
        return audience.mergePolicyId() == null
                ? file
                : file.put("mergePolicy", setUp.nameOf(Kind.MERGE_POLICY, audience.mergePolicyId()));
    }

    @Override
    public void put(@Nullable String id, Fields file) {
        file.only("name", "description", "rule", "mergePolicy");
        String rule = file.text("rule");
        try {
            // As written, so that a complaint has the author's columns.
            Rule.parse(rule);
        } catch (BadInput e) {
            throw file.bad("rule", "is not valid PQL: " + e.getMessage());
        }
        ObjectNode document =
                id == null ? Json.object() : audiences.get(id).document().deepCopy();
        document.put("name", file.text("name"))
                .put("description", file.optionalText("description").orElse(""))
                .remove("mergePolicyId");
        file.optionalText("mergePolicy")
                .ifPresent(name -> document.put("mergePolicyId", setUp.idOf(Kind.MERGE_POLICY, name, "mergePolicy")));
        document.putObject("expression")
                .put("type", "PQL")
                .put("format", "pql/text")
                .put("value", translated(rule, name -> setUp.idOf(Kind.AUDIENCE, name, "rule")));
        Section.renaming(Map.of("expression.value", "rule"), () -> {
            if (id == null) {
                audiences.create(Fields.of(document));
            } else {
                audiences.update(id, old -> Fields.of(document));
            }
        });
    }

    private static String translated(String rule, UnaryOperator<String> translate) {
        return REFERENCE.matcher(rule).replaceAll(match -> {
            if (match.group(1) == null) {
                return "$0";
            }
            String target = Rule.parse("inSegment(" + match.group(2) + ")")
                    .reads()
                    .audienceIds()
                    .iterator()
                    .next();
            return "$1" + Matcher.quoteReplacement(Strings.quote(translate.apply(target)));
        });
    }
}
