package dev.usher.testkit;

/** An audience that the server has. */
public interface Audience {
    /** As deliveries name it. */
    String id();

    String name();
}
