package dev.usher.audience;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.pql.Outcome;
import dev.usher.pql.Reads;
import dev.usher.pql.Rule;
import dev.usher.pql.Subject;
import dev.usher.pql.TooCostly;
import dev.usher.profile.Lookups;
import dev.usher.profile.Touch;
import dev.usher.xdm.IdentityMap;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Collections;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A named rule.
 *
 * @param mergePolicyId null for whichever policy is the default
 * @param document the definition as its author sent it
 */
public record Audience(
        String id,
        String name,
        String description,
        Rule rule,
        @Nullable String mergePolicyId,
        ObjectNode document,
        Instant createdAt,
        Instant updatedAt) {
    private static final int MAX_NAME_LENGTH = 256;

    static Audience parse(String id, Fields document, Instant createdAt, Instant updatedAt) {
        Fields expression = document.object("expression");
        Rule rule = rule(expression, "format", "value");
        return new Audience(
                id,
                document.text("name", MAX_NAME_LENGTH).strip(),
                document.optionalText("description").orElse(""),
                rule,
                document.optionalText("mergePolicyId")
                        .filter(policy -> !policy.isEmpty())
                        .orElse(null),
                document.node(),
                createdAt,
                updatedAt);
    }

    /** A rule that can decide membership. */
    static Rule rule(Fields holder, String formatField, String valueField) {
        Rule rule = expression(holder, formatField, valueField);
        try {
            rule.requireCondition();
        } catch (BadInput e) {
            throw holder.bad(valueField, "is not a rule: " + e.getMessage());
        }
        if (rule.reads().profileRoots().contains("segmentMembership")) {
            throw holder.bad(
                    valueField, "reads segmentMembership; use inSegment(\"audience id\") instead, which is kept live");
        }
        return rule;
    }

    static Rule expression(Fields holder, String formatField, String valueField) {
        boolean json = isJson(holder, formatField);
        String value = json && holder.value(valueField).isObject()
                ? Json.write(holder.value(valueField))
                : holder.text(valueField);
        try {
            return json ? Rule.parseJson(value) : Rule.parse(value);
        } catch (BadInput e) {
            throw holder.bad(valueField, "is not valid PQL: " + e.getMessage());
        }
    }

    static boolean isJson(Fields holder, String formatField) {
        return switch (holder.optionalText(formatField).orElse("pql/text").toLowerCase(Locale.ROOT)) {
            case "pql/text" -> false;
            case "pql/json" -> true;
            default -> throw holder.bad(formatField, "must be pql/text or pql/json");
        };
    }

    /** Whether this change to a profile could alter the rule's result, leaving other audiences aside. */
    boolean isAffectedBy(Touch touch) {
        Set<String> roots = rule.reads().profileRoots();
        return touch.extent() == Touch.Extent.WHOLE
                || (touch.extent() == Touch.Extent.NEW && (roots.contains(IdentityMap.FIELD) || roots.contains("*")))
                || (touch.attributes() && !roots.isEmpty())
                || readsAny(touch.eventTypes());
    }

    /** Whether a new profile could be a member, now or in time, without anything that the rule reads. */
    boolean mayTakeAnyone(Instant now, ZoneId zone) {
        try {
            return !rule.evaluate(Subject.BLANK, now, zone).equals(new Outcome(false, null));
        } catch (TooCostly e) {
            return true;
        }
    }

    boolean readsAttributesOrLookups() {
        return !rule.reads().profileRoots().isEmpty() || readsLookups();
    }

    boolean readsLookups() {
        return Stream.concat(rule.reads().eventFields().stream(), rule.reads().profileFields().stream())
                .anyMatch(path -> path.contains(Lookups.SUFFIX));
    }

    boolean readsAny(Set<String> eventTypes) {
        Reads reads = rule.reads();
        return reads.events()
                && !eventTypes.isEmpty()
                && reads.eventTypes()
                        .map(types -> !Collections.disjoint(types, eventTypes))
                        .orElse(true);
    }
}
