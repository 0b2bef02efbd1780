package dev.usher.pql;

/** A rule needs more work or memory on one profile than is allowed. The message is for the rule's author. */
public final class TooCostly extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TooCostly(String excess) {
        super("The rule " + excess + " on this profile. Narrow each search of xEvent by eventType, "
                + "or nest fewer searches inside one another.");
    }
}
