package dev.usher.drill;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import java.net.URI;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Posts as fast as a server answers, over a fixed number of connections. */
final class Flood implements AutoCloseable {
    private static final int CONNECTIONS = 200;

    private final Vertx vertx = Vertx.vertx();
    private final HttpClient client;

    Flood(String url) {
        URI server = URI.create(url);
        client = vertx.createHttpClient(
                new HttpClientOptions().setDefaultHost(server.getHost()).setDefaultPort(server.getPort()),
                new PoolOptions().setHttp1MaxSize(CONNECTIONS));
    }

    /** Returns each reply's {@code Location}, where it has one. */
    String[] post(int count, IntFunction<String> path, IntFunction<String> body) {
        String[] locations = new String[count];
        AtomicInteger next = new AtomicInteger();
        List<Promise<Void>> connections =
                Stream.generate(Promise::<Void>promise).limit(CONNECTIONS).toList();
        vertx.runOnContext(ignored -> connections.forEach(done -> postNext(next, locations, path, body, done)));
        Future.all(connections.stream().map(Promise::future).toList()).await();
        return locations;
    }

    private void postNext(
            AtomicInteger next,
            String[] locations,
            IntFunction<String> path,
            IntFunction<String> body,
            Promise<Void> done) {
        int i = next.getAndIncrement();
        if (i >= locations.length) {
            done.complete();
            return;
        }
        client.request(HttpMethod.POST, path.apply(i))
                .compose(request -> request.send(body.apply(i)).compose(response -> {
                    locations[i] = response.getHeader("Location");
                    return response.body()
                            .map(text -> assertThat(response.statusCode())
                                    .as(text::toString)
                                    .isBetween(200, 299));
                }))
                .onSuccess(ok -> postNext(next, locations, path, body, done))
                .onFailure(done::fail);
    }

    @Override
    public void close() {
        vertx.close().await();
    }
}
