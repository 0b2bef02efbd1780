package dev.usher.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicInteger;

/** The floor for a heartbeat: Vert.x reads it, parses it and answers, on one event loop for each core. */
public final class BareHandler {
    private static final ObjectMapper JSON = new ObjectMapper();
    /** To Vert.x, a negative port is a free one that all who ask for it share. */
    private static final int SHARED_FREE_PORT = -1;

    private BareHandler() {}

    public static void main(String[] arguments) {
        Vertx vertx = Vertx.vertx();
        AtomicInteger port = new AtomicInteger();
        for (int core = 0; core < Runtime.getRuntime().availableProcessors(); core++) {
            vertx.deployVerticle(context -> vertx.createHttpServer()
                            .requestHandler(BareHandler::answer)
                            .listen(SHARED_FREE_PORT, "127.0.0.1")
                            .onSuccess(server -> port.set(server.actualPort())))
                    .await();
        }
        Server.announce(port.get());
    }

    private static void answer(HttpServerRequest request) {
        request.body().onSuccess(body -> {
            try {
                request.response()
                        .setStatusCode(JSON.readTree(body.getBytes()).has("playerTime") ? 204 : 400)
                        .end();
            } catch (IOException e) {
                request.response().setStatusCode(400).end();
            }
        });
    }
}
