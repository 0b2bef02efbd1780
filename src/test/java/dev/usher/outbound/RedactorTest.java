package dev.usher.outbound;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RedactorTest {
    private final Redactor redactor = new Redactor(List.of("p/w \"é\"&'x", "plain-secret", ""));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "p/w \"é\"&'x",
                "p/w \\\"é\\\"&'x",
                "p\\/w \\\"\\u00e9\\\"&'x",
                "p/w \\\\\\\"é\\\\\\\"&'x",
                "p%2Fw+%22%C3%A9%22%26%27x",
                "p%2fw%20%22%c3%a9%22%26%27x",
                "p/w &quot;é&quot;&amp;&#39;x"
            })
    void aSecretIsMaskedHoweverItIsEscaped(String echo) {
        assertThat(redactor.mask("you sent <" + echo + ">")).isEqualTo("you sent <********>");
    }

    @Test
    void secretHeadersAndParametersAreMaskedByName() {
        Request masked =
                redactor.mask(new Request("POST", "https://a.test/plain-secret?api_key=k1&page=2", List.of(), "")
                        .with("Authorization", "Bearer abc")
                        .with("Cookie", "id abc")
                        .with("X-Api-Key", "abc")
                        .with("Idempotency-Key", "abc"));

        assertThat(masked.url()).isEqualTo("https://a.test/********?api_key=********&page=2");
        assertThat(masked.headers())
                .map(Header::value)
                .containsExactly("Bearer ********", "********", "********", "abc");
    }
}
