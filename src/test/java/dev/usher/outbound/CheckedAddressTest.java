package dev.usher.outbound;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PfxOptions;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The guard's resolver and the system's disagree about localhost, as two look-ups of a hostile name can. */
@DisabledOnOs(value = OS.MAC, disabledReason = "its loopback has only 127.0.0.1")
class CheckedAddressTest {
    private static final String FORBIDDEN = "127.0.0.1";
    private static final String ALLOWED = "127.0.0.2";
    private static final String ALSO_ALLOWED = "127.0.0.3";

    private static PfxOptions keys;

    private final Vertx vertx = Vertx.vertx();
    private final List<HttpConnection> connections = new CopyOnWriteArrayList<>();
    private final List<String> received = new CopyOnWriteArrayList<>();
    private final HttpServerOptions serving = new HttpServerOptions();
    private final Sender sender = new Outbound(
                    vertx,
                    new AddressGuard(List.of(ALLOWED, ALSO_ALLOWED, "::1"), this::resolve),
                    new HttpClientOptions().setTrustOptions(keys))
            .newSender(1);
    private volatile List<String> answer = List.of(ALLOWED);
    private int port;

    @BeforeAll
    static void makeCertificate(@TempDir Path folder) throws Exception {
        String file = folder.resolve("keys.p12").toString();
        List<String> keytool =
                new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/keytool", "-keystore", file));
        keytool.addAll(List.of("-genkeypair -keyalg EC -storepass changeit -dname CN=a -ext".split(" ")));
        keytool.add("san=dns:localhost,dns:good.localhost,ip:::1,ip:" + ALSO_ALLOWED);
        assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
        keys = new PfxOptions().setPath(file).setPassword("changeit");
    }

    @AfterEach
    void stop() {
        vertx.close().await();
    }

    /** Each address carries the name, as those from the system's resolver do. */
    private List<InetAddress> resolve(String host) throws UnknownHostException {
        List<InetAddress> found = new ArrayList<>();
        for (String address : answer) {
            found.add(InetAddress.getByAddress(
                    host, InetAddress.getByName(address).getAddress()));
        }
        return found;
    }

    /** All on one port. */
    private List<HttpServer> serve(String... addresses) {
        List<HttpServer> servers = new ArrayList<>();
        for (String address : addresses) {
            HttpServer server = vertx.createHttpServer(serving)
                    .connectionHandler(connections::add)
                    .requestHandler(request -> {
                        received.add(address);
                        request.response().end(request.getHeader("Host"));
                    })
                    .listen(port, address)
                    .await();
            port = server.actualPort();
            servers.add(server);
        }
        return servers;
    }

    private void serveTls(String... addresses) {
        serving.setSsl(true).setSni(true).setKeyCertOptions(keys);
        serve(addresses);
    }

    /** Returns the Host header that arrived. */
    private String call(String origin) {
        return sender.send(new Request("GET", origin + ":" + port, List.of(), ""), Duration.ofSeconds(20))
                .await()
                .body();
    }

    @Test
    void theRequestGoesToTheCheckedAddressUnderItsName() {
        serve(FORBIDDEN, ALLOWED);

        assertThat(call("http://localhost")).isEqualTo("localhost:" + port);
        assertThat(received).containsExactly(ALLOWED);
        assertThat(connections).hasSize(1);
    }

    @Test
    void soDoesOneOverTls() {
        serveTls(FORBIDDEN, ALLOWED);

        assertThat(call("https://localhost")).isEqualTo("localhost:" + port);
        assertThat(received).containsExactly(ALLOWED);
    }

    @Test
    void anAddressThatIsDownGivesWayToTheNextThatPassed() {
        serve(ALSO_ALLOWED, FORBIDDEN, ALLOWED).get(0).close().await();
        answer = List.of(ALSO_ALLOWED, FORBIDDEN, ALLOWED);

        call("http://localhost");

        assertThat(received).containsExactly(ALLOWED);
    }

    @Test
    void aConnectionIsReusedOnlyWhileTheNameHasItsAddress() {
        serve(FORBIDDEN, ALLOWED, ALSO_ALLOWED);
        call("http://localhost");
        call("http://localhost");
        answer = List.of(ALSO_ALLOWED);
        call("http://localhost");
        answer = List.of(FORBIDDEN);

        assertThatThrownBy(() -> call("http://localhost")).hasMessageContaining("--allow-network");
        assertThat(received).containsExactly(ALLOWED, ALLOWED, ALSO_ALLOWED);
        assertThat(connections).hasSize(2);
    }

    /** Java sends no SNI for a name without a dot. */
    @Test
    void theServerIsToldTheNameInTheHandshake() {
        serveTls(ALLOWED);

        call("https://good.localhost");

        assertThat(connections).map(HttpConnection::indicatedServerName).containsExactly("good.localhost");
    }

    @Test
    void aConnectionVerifiedForOneNameServesNoOtherOnItsAddress() {
        serveTls(ALLOWED);
        call("https://good.localhost");

        assertThatThrownBy(() -> call("https://other.localhost"))
                .hasMessageStartingWith("TLS")
                .hasMessageContaining("matching other.localhost");
        assertThatThrownBy(() -> call("https://" + ALLOWED)).hasMessageStartingWith("TLS");
        call("https://good.localhost");
        assertThat(received).hasSize(2);
        assertThat(connections).hasSize(1);
    }

    @Test
    void aCertificateForTheAddressDoesNotVouchForAName() {
        serveTls(ALSO_ALLOWED);
        answer = List.of(ALSO_ALLOWED);
        call("https://" + ALSO_ALLOWED);

        assertThatThrownBy(() -> call("https://other.localhost")).hasMessageStartingWith("TLS");
        assertThat(received).hasSize(1);
    }

    @Test
    void anIpv6AddressIsCalledBehindANameOrAsWritten() throws SocketException, UnknownHostException {
        assumeTrue(NetworkInterface.getByInetAddress(InetAddress.getByName("::1")) != null, "needs IPv6 on loopback");
        serveTls(FORBIDDEN, "::1");
        answer = List.of("::1");

        assertThat(call("https://localhost")).isEqualTo("localhost:" + port);
        assertThat(call("https://[::1]")).isEqualTo("[::1]:" + port);
        assertThat(received).containsExactly("::1", "::1");
    }
}
