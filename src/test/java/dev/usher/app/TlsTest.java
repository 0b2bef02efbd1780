package dev.usher.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.testing.Certificate;
import dev.usher.testing.TestUsher;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {

    @Test
    void theServerSpeaksHttpsWithItsCertificateAndRefusesToStartWithAnotherKey(@TempDir Path folder) throws Exception {
        Certificate ours = Certificate.generate(folder, "ours");
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(ours.store());
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        try (TestUsher usher = new TestUsher(ours.serveOptions())) {
            HttpRequest health = HttpRequest.newBuilder(
                            URI.create(usher.server().url() + "/healthz"))
                    .build();

            assertThat(health.uri()).hasScheme("https");
            assertThat(HttpClient.newBuilder()
                            .sslContext(context)
                            .build()
                            .send(health, HttpResponse.BodyHandlers.discarding())
                            .statusCode())
                    .isEqualTo(200);
        }

        String chain = ours.chain().toString();
        String otherKey = Certificate.generate(folder, "other").key().toString();
        assertThatThrownBy(() -> new TestUsher("--tls-cert", chain, "--tls-key", otherKey))
                .hasMessageContaining("is not the key of");
        assertThatThrownBy(() -> new TestUsher("--tls-cert", chain, "--tls-key", chain))
                .hasMessageContaining("key in PEM");
        assertThatThrownBy(() -> new TestUsher("--tls-cert", chain)).hasMessageContaining("go together");
    }
}
