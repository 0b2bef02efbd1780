package dev.usher.http;

import java.util.Locale;

/** What a route asks of its caller. Each role includes those before it. */
public enum Role {
    ANYONE,
    VIEWER,
    MARKETER,
    ADMIN;

    /** As users write it. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }
}
