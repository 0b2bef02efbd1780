package dev.usher.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.usher.json.Json;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.net.PfxOptions;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SenderTest {
    private static final Duration PATIENT = Duration.ofSeconds(20);
    private static final List<String> LOOPBACK = List.of("127.0.0.0/8");
    private static final AddressGuard.Resolver TO_LOOPBACK = host -> List.of(InetAddress.getByName("127.0.0.1"));

    private final Vertx vertx = Vertx.vertx();
    private final List<String> received = new CopyOnWriteArrayList<>();
    private final int port = serve(new HttpServerOptions());
    private final Sender sender = new Outbound(vertx, new AddressGuard(LOOPBACK, TO_LOOPBACK)).newSender(1);

    private int serve(HttpServerOptions options) {
        return vertx.createHttpServer(options)
                .requestHandler(this::answer)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    private void answer(HttpServerRequest request) {
        received.add(request.uri());
        HttpServerResponse response = request.response();
        switch (request.path()) {
            case "/moved" ->
                response.setStatusCode(302).putHeader("Location", "/echo").end();
            case "/huge" -> response.end("x".repeat(1_000_000));
            case "/drip" -> {
                long timer = vertx.setPeriodic(20, ignored -> response.write("x"));
                response.setChunked(true).closeHandler(ignored -> vertx.cancelTimer(timer));
            }
            case "/cut" ->
                response.putHeader("Content-Length", "9")
                        .write("x")
                        .onComplete(done -> request.connection().close());
            default ->
                request.body()
                        .onSuccess(body -> response.putHeader("X-Host", request.getHeader("Host"))
                                .end(body));
        }
    }

    private Request post(String path) {
        return new Request("POST", "http://my_partner.test:" + port + path, List.of(), "é 😀");
    }

    @AfterEach
    void stop() {
        vertx.close().await();
    }

    @Test
    void connectsToTheCheckedAddressUnderTheHostsName() {
        Response response = sender.send(post("/echo?a=%20"), PATIENT).await();

        assertThat(response.body()).isEqualTo("é 😀");
        assertThat(response.header("x-host")).contains("my_partner.test:" + port);
        assertThat(received).containsExactly("/echo?a=%20");
        assertThat(Json.read(Json.write(response), Response.class)).isEqualTo(response);
    }

    @Test
    void aBlockedNameGetsNoRequest() {
        Sender guarded = new Outbound(vertx, new AddressGuard(List.of(), TO_LOOPBACK)).newSender(1);

        assertThatThrownBy(() -> guarded.send(post("/echo"), PATIENT).await())
                .isInstanceOfSatisfying(
                        SendFailure.class,
                        failure -> assertThat(failure.blocked()).isTrue());
        assertThat(received).isEmpty();
    }

    @Test
    void aRedirectIsNotFollowed() {
        assertThat(sender.send(post("/moved"), PATIENT).await().status()).isEqualTo(302);
        assertThat(received).containsExactly("/moved");
    }

    @Test
    void aLongBodyIsCutAndTheSenderGoesOn() {
        Response response = sender.send(post("/huge"), PATIENT).await();

        assertThat(response.truncated()).isTrue();
        assertThat(response.body()).hasSize(Sender.MAX_RESPONSE_BYTES);
        assertThat(sender.send(post("/echo"), PATIENT).await().truncated()).isFalse();
    }

    @Test
    void aDrippingBodyMeetsTheDeadlineAndFreesItsConnection() {
        assertThatThrownBy(
                        () -> sender.send(post("/drip"), Duration.ofMillis(300)).await())
                .hasMessageContaining("timed out after 300 ms");
        assertThat(sender.send(post("/echo"), PATIENT).await().status()).isEqualTo(200);
    }

    @Test
    void aRequestThatTimesOutInTheQueueIsNeverSent() {
        Future<Response> hog = sender.send(post("/drip"), Duration.ofSeconds(1));
        await().until(() -> !received.isEmpty() || hog.isComplete());

        assertThatThrownBy(
                        () -> sender.send(post("/late"), Duration.ofMillis(1)).await())
                .hasMessageContaining("timed out");
        sender.send(post("/echo"), PATIENT).await();
        assertThat(received).doesNotContain("/late");
    }

    @Test
    void whatCannotBeSentOrReadFailsWithAReason() {
        assertThatThrownBy(() -> sender.send(post("/cut"), PATIENT).await()).hasMessageContaining("failed");
        assertThatThrownBy(() -> sender.send(post("/echo").with("X-A", "a\r\nb"), PATIENT)
                        .await())
                .hasMessageContaining("not valid HTTP");
        assertThatThrownBy(() -> sender.send(new Request("GET", "ftp://partner.test", List.of(), ""), PATIENT)
                        .await())
                .hasMessageContaining("must start with http");
        assertThat(sender.send(post("/echo"), PATIENT).await().status()).isEqualTo(200);
    }

    @Test
    void aSlowLookUpHoldsUpNoOtherName() {
        CompletableFuture<Boolean> answered = new CompletableFuture<>();
        Sender shared = new Outbound(vertx, new AddressGuard(LOOPBACK, host -> {
                    if (host.equals("slow.test") && answered.join()) {
                        throw new UnknownHostException(host);
                    }
                    return TO_LOOPBACK.resolve(host);
                }))
                .newSender(1);
        Future<Response> slow = shared.send(new Request("GET", "http://slow.test:" + port, List.of(), ""), PATIENT);

        assertThat(shared.send(post("/echo"), PATIENT).await().status()).isEqualTo(200);
        assertThat(slow.isComplete()).isFalse();
        answered.complete(true);
        assertThatThrownBy(slow::await).hasMessageContaining("slow.test does not resolve");
    }

    @Test
    void tlsNeedsATrustedCertificateForTheName(@TempDir Path folder) throws Exception {
        String keys = folder.resolve("keys.p12").toString();
        List<String> keytool =
                new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool", "-keystore", keys));
        keytool.addAll(
                List.of("-genkeypair -keyalg EC -storepass changeit -dname CN=a -ext san=dns:good.test".split(" ")));
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        PfxOptions store = new PfxOptions().setPath(keys).setPassword("changeit");
        int tlsPort = serve(new HttpServerOptions().setSsl(true).setKeyCertOptions(store));
        Function<String, Request> to = host -> new Request("GET", "https://" + host + ":" + tlsPort, List.of(), "");
        Sender trusting = new Outbound(
                        vertx, new AddressGuard(LOOPBACK, TO_LOOPBACK), new HttpClientOptions().setTrustOptions(store))
                .newSender(1);

        assertThat(trusting.send(to.apply("good.test"), PATIENT).await().status())
                .isEqualTo(200);
        assertThatThrownBy(() -> trusting.send(to.apply("other.test"), PATIENT).await())
                .hasMessageStartingWith("TLS");
        assertThatThrownBy(() -> sender.send(to.apply("good.test"), PATIENT).await())
                .hasMessageStartingWith("TLS");
    }
}
