package dev.usher.bench;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The receiving side: a token endpoint, inboxes that take only that token, and an endpoint that never answers. */
final class Webhook implements AutoCloseable {
    private static final JsonFactory JSON = new JsonFactory();

    final String token = UUID.randomUUID().toString();
    private final Vertx vertx = Vertx.vertx();
    private final Map<String, Inbox> inboxes = new ConcurrentHashMap<>();
    private final Set<String> hung = ConcurrentHashMap.newKeySet();
    private final String url;

    Webhook() {
        url = "http://127.0.0.1:"
                + vertx.createHttpServer()
                        .requestHandler(request -> request.body().onSuccess(body -> answer(request, body)))
                        .listen(0, "127.0.0.1")
                        .await()
                        .actualPort();
    }

    private void answer(HttpServerRequest request, Buffer body) {
        Inbox inbox = inboxes.get(request.path());
        if (request.path().equals("/token")) {
            request.response()
                    .putHeader("Content-Type", "application/json")
                    .end("{\"access_token\":\"" + token + "\",\"token_type\":\"Bearer\",\"expires_in\":3600}");
        } else if (!("Bearer " + token).equals(request.getHeader("Authorization"))) {
            request.response().setStatusCode(401).end();
        } else if (inbox == null) {
            hung.add(request.path());
        } else {
            inbox.take(body.getBytes());
            request.response().end();
        }
    }

    String tokenUrl() {
        return url + "/token";
    }

    String hangingUrl(int number) {
        return url + "/hang" + number;
    }

    /** How many endpoints have left a request unanswered. */
    int hung() {
        return hung.size();
    }

    Inbox inbox() {
        String path = "/inbox" + inboxes.size();
        return inboxes.computeIfAbsent(path, key -> new Inbox(url + path));
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    /** When each viewer first arrived, realized and with the right pair of identities. Thread-safe. */
    static final class Inbox {
        private final String url;
        private long[] arrivals = new long[1024];
        private volatile @Nullable String fault;

        private Inbox(String url) {
            this.url = url;
        }

        String url() {
            return url;
        }

        private synchronized void take(byte[] body) {
            long now = System.nanoTime();
            String email = "";
            String ecid = "";
            try (JsonParser parser = JSON.createParser(body)) {
                while (parser.nextValue() != null) {
                    switch (String.valueOf(parser.currentName())) {
                        case "email_lc_sha256" -> email = parser.getText();
                        case "ecid" -> ecid = parser.getText();
                        case "status" -> arrived(ecid, email, parser.getText(), now);
                        default -> {}
                    }
                }
            } catch (IOException | RuntimeException e) {
                fault = "A delivery was wrong: " + e;
            }
        }

        private void arrived(String ecid, String email, String status, long now) {
            int viewer = Viewers.numberIn(ecid);
            if (!status.equals("realized") || !email.equals(Viewers.email(viewer))) {
                throw new IllegalArgumentException(ecid + " came as " + status + " with " + email);
            }
            if (viewer >= arrivals.length) {
                arrivals = Arrays.copyOf(arrivals, 2 * viewer);
            }
            if (arrivals[viewer] == 0) {
                arrivals[viewer] = now;
            }
        }

        /** On the clock of {@link System#nanoTime}. Waits for it. */
        long arrival(int viewer) {
            Rig.await("viewer " + viewer + ", whose event was acknowledged", () -> known(viewer) != 0);
            return known(viewer);
        }

        synchronized long known(int viewer) {
            if (fault != null) {
                throw new IllegalStateException(fault);
            }
            return viewer < arrivals.length ? arrivals[viewer] : 0;
        }
    }
}
