package dev.usher.collect;

import dev.usher.json.BadInput;

/** Bad input that some protocol has a code of its own for. */
public final class Refusal extends BadInput {
    private static final long serialVersionUID = 1L;

    public enum Kind {
        NO_DATASTREAM,
        UNKNOWN_DATASTREAM,
        NO_IDENTITY
    }

    private final Kind kind;

    public Refusal(Kind kind, String field, String reason) {
        super(field, reason);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
