package dev.usher.app;

import dev.usher.json.BadInput;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.X509KeyManager;
import org.jspecify.annotations.Nullable;

/** The server's certificate and key, checked at start-up so that a mistake does not wait for the first handshake. */
final class Tls {
    private Tls() {}

    static PemKeyCertOptions read(Vertx vertx, @Nullable Path certificate, @Nullable Path key) {
        if (certificate == null || key == null) {
            throw new BadInput("--tls-cert and --tls-key go together. Give both, or neither for plain HTTP.");
        }
        PemKeyCertOptions pem = new PemKeyCertOptions()
                .setCertValue(read(certificate, "--tls-cert"))
                .setKeyValue(read(key, "--tls-key"));
        boolean matches;
        try {
            matches = belongTogether(
                    (X509KeyManager) pem.getKeyManagerFactory(vertx).getKeyManagers()[0]);
        } catch (Exception e) {
            throw new BadInput(
                    "--tls-cert must be a certificate in PEM, and --tls-key its RSA or EC key in PEM, not encrypted ("
                            + e.getMessage() + ").");
        }
        if (!matches) {
            throw new BadInput("--tls-key", "is not the key of the first certificate in --tls-cert");
        }
        return pem;
    }

    private static Buffer read(Path file, String option) {
        try {
            return Buffer.buffer(Files.readAllBytes(file));
        } catch (IOException e) {
            throw new BadInput(option, "names " + file + ", which cannot be read");
        }
    }

    private static boolean belongTogether(X509KeyManager keys) throws GeneralSecurityException {
        String alias = Stream.of("RSA", "EC")
                .map(type -> keys.chooseServerAlias(type, null, null))
                .filter(Objects::nonNull)
                .findFirst()
                .orElseThrow();
        PrivateKey key = keys.getPrivateKey(alias);
        Signature signature =
                Signature.getInstance(key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA");
        signature.initSign(key);
        byte[] signed = signature.sign();
        signature.initVerify(keys.getCertificateChain(alias)[0].getPublicKey());
        return signature.verify(signed);
    }
}
