package dev.usher.outbound;

/** A request got no response. The message is for users, and names the host but nothing else of the request. */
public final class SendFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean blocked;

    private SendFailure(String message, boolean blocked) {
        super(message, null, false, false);
        this.blocked = blocked;
    }

    static SendFailure of(String message) {
        return new SendFailure(message, false);
    }

    static SendFailure byGuard(String message) {
        return new SendFailure(message, true);
    }

    /** Whether the address guard refused, so that nothing was sent. */
    public boolean blocked() {
        return blocked;
    }
}
