package dev.usher.outbound;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.PoolOptions;

/** Makes the senders through which every outgoing call passes the address guard. */
public final class Outbound {
    private static final int IDLE_CONNECTION_SECONDS = 20;

    private final Vertx vertx;
    private final AddressGuard guard;
    private final HttpClientOptions options;

    public Outbound(Vertx vertx, AddressGuard guard) {
        this(vertx, guard, new HttpClientOptions());
    }

    Outbound(Vertx vertx, AddressGuard guard, HttpClientOptions base) {
        this.vertx = vertx;
        this.guard = guard;
        this.options = new HttpClientOptions(base)
                .setVerifyHost(true)
                .setKeepAliveTimeout(IDLE_CONNECTION_SECONDS)
                .setMaxHeaderSize(32 * 1024);
    }

    /** A sender with its own pool of up to this many connections to each address of a host. */
    public Sender newSender(int connections) {
        return new Sender(
                vertx, guard, vertx.createHttpClient(options, new PoolOptions().setHttp1MaxSize(connections)));
    }

    public AddressGuard guard() {
        return guard;
    }
}
