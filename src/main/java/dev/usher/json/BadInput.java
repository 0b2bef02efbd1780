package dev.usher.json;

/** Input that a user can correct. The message names the cause and, where there is one, the fix. */
public class BadInput extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String field;
    private final String reason;

    public BadInput(String reason) {
        this("", reason);
    }

    /** The message reads as the field followed by the reason: {@code event.xdm is required}. */
    public BadInput(String field, String reason) {
        super(field.isEmpty() ? reason : field + " " + reason);
        this.field = field;
        this.reason = reason;
    }

    /** The path of the field at fault; empty when the input is wrong as a whole. */
    public String field() {
        return field;
    }

    public String reason() {
        return reason;
    }
}
