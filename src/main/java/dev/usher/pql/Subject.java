package dev.usher.pql;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The profile that a rule is evaluated on. Each part is asked for only when the rule needs it. */
public interface Subject {
    /** A profile with no identity, attribute, event or audience. */
    Subject BLANK = new Subject() {
        @Override
        public JsonNode profile() {
            return Json.object();
        }

        @Override
        public List<Event> events() {
            return List.of();
        }

        @Override
        public boolean inAudience(String audienceId) {
            return false;
        }
    };

    /** The merged attributes, with {@code identityMap} and {@code segmentMembership}. */
    JsonNode profile();

    /** What rules call {@code xEvent}: oldest first, in a list with quick access by index. */
    List<Event> events();

    boolean inAudience(String audienceId);

    /** What passes the sieve of its events, if that is kept; otherwise the rule reads the events. */
    default @Nullable Series series(Sieve sieve) {
        return null;
    }
}
