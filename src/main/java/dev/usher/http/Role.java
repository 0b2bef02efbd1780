package dev.usher.http;

/** What a route asks of its caller. Each role includes those before it. */
public enum Role {
    ANYONE,
    VIEWER,
    MARKETER,
    ADMIN
}
