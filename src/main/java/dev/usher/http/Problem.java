package dev.usher.http;

import io.netty.handler.codec.http.HttpResponseStatus;

/** A refusal with its HTTP status. A {@link BadInput} needs no wrapping: it is answered with 400. */
public final class Problem extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final int status;

    public Problem(int status, String detail) {
        super(detail, null, false, false);
        this.status = status;
    }

    public static Problem notFound(String kind, String id) {
        return new Problem(404, "There is no " + kind + " with id \"" + id + "\".");
    }

    public static Problem conflict(String detail) {
        return new Problem(409, detail);
    }

    public int status() {
        return status;
    }

    public String title() {
        return HttpResponseStatus.valueOf(status).reasonPhrase();
    }

    public String detail() {
        return String.valueOf(getMessage());
    }

    /** Adds the header that this status calls for. */
    public Reply advise(Reply reply) {
        return switch (status) {
            case 401 -> reply.with("WWW-Authenticate", "Bearer");
            case 429, 503 -> reply.with("Retry-After", "1");
            default -> reply;
        };
    }
}
