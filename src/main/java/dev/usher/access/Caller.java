package dev.usher.access;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Role;
import dev.usher.json.Json;
import java.time.Instant;
import java.util.Locale;

/** Someone or something that may manage the server: a user with a password, or a named token. */
public record Caller(String id, Kind kind, String name, Role role, Instant createdAt) {
    public enum Kind {
        USER,
        TOKEN;

        String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How the audit log names it. */
    String label() {
        return kind == Kind.USER ? name : name + " (token)";
    }

    ObjectNode view() {
        return Json.object()
                .put("id", id)
                .put("name", name)
                .put("role", role.word())
                .put("createdAt", createdAt.toString());
    }
}
