package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** A subject for tests. Its JSON is written with single quotes. */
record Viewer(JsonNode profile, List<Event> events) implements Subject {
    /** A Wednesday. */
    static final Instant NOW = Instant.parse("2026-04-15T12:00:00Z");

    static Viewer with(String profile) {
        return new Viewer(json(profile), new ArrayList<>());
    }

    static Viewer blank() {
        return with("{}");
    }

    Viewer did(String type, Instant at, String xdm) {
        int position = events.size();
        while (position > 0 && events.get(position - 1).timestamp().isAfter(at)) {
            position--;
        }
        events.add(position, Event.of("e" + events.size(), type, at, json(xdm)));
        return this;
    }

    Viewer did(String type, int hoursAgo, String xdm) {
        return did(type, NOW.minus(hoursAgo, ChronoUnit.HOURS), xdm);
    }

    Viewer did(String type, int hoursAgo) {
        return did(type, hoursAgo, "{}");
    }

    @Override
    public boolean inAudience(String audienceId) {
        return audienceId.equals("fans");
    }

    /** Also checks that the JSON form, the text written from that, and the explanation all agree. */
    boolean matches(String pql) {
        Rule rule = Rule.parse(pql);
        Rule fromJson = Rule.parseJson(rule.json());
        Rule rewritten = Rule.parse(fromJson.text());
        Outcome outcome = rule.evaluate(this, NOW, ZoneOffset.UTC);
        assertThat(rewritten.json()).as(fromJson.text()).isEqualTo(rule.json());
        assertThat(fromJson.evaluate(this, NOW, ZoneOffset.UTC)).isEqualTo(outcome);
        assertThat(explain(pql).clauses().stream().allMatch(Clause::passed)).isEqualTo(outcome.matches());
        return outcome.matches();
    }

    Outcome at(Instant now, String pql) {
        return Rule.parse(pql).evaluate(this, now, ZoneOffset.UTC);
    }

    Explanation explain(String pql) {
        return Rule.parse(pql).explain(this, NOW, ZoneOffset.UTC);
    }

    private static ObjectNode json(String text) {
        return Json.readObject(text.replace('\'', '"'));
    }
}
