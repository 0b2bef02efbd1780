package dev.usher.identity;

import com.fasterxml.jackson.annotation.JsonValue;

/** What kind of thing an identity names. */
public enum IdType {
    CROSS_DEVICE("Cross_device", 100, 2),
    EMAIL("Email", 200, 2),
    PHONE("Phone", 300, 2),
    DEVICE("Device", 400, 1),
    MOBILE("Mobile", 400, 1),
    COOKIE("Cookie", 500, 0),
    NON_PEOPLE("Non_people", 900, 0);

    private final String spelling;
    private final int defaultPriority;
    private final int evictionOrder;

    IdType(String spelling, int defaultPriority, int evictionOrder) {
        this.spelling = spelling;
        this.defaultPriority = defaultPriority;
        this.evictionOrder = evictionOrder;
    }

    int defaultPriority() {
        return defaultPriority;
    }

    /** A full graph gives up the lowest first. */
    int evictionOrder() {
        return evictionOrder;
    }

    @JsonValue
    @Override
    public String toString() {
        return spelling;
    }
}
