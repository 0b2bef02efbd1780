package dev.usher.db;

/** Another node has done this work, or has taken over the right to do it. The transaction rolls back. */
public final class Overtaken extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public Overtaken(String what) {
        super(what + " was taken over by another node", null, false, false);
    }
}
