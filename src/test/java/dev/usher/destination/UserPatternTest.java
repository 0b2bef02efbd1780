package dev.usher.destination;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UserPatternTest {
    @Test
    void aPatternThatWouldNeverFinishCompilingIsRefused() {
        Fields field = Fields.of(Json.object().put("pattern", "(?i)\u1c80"));

        assertThatThrownBy(() -> UserPattern.parse(field, "pattern"))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining("(?i) cannot be used");
    }

    @ParameterizedTest
    @ValueSource(strings = {"((a{99}){99}){99}", "a{99}\\Q\\E{99}\\Q\\E{99}"})
    void nestedRepeatsAreRefusedHoweverTheyAreWritten(String pattern) {
        Fields field = Fields.of(Json.object().put("pattern", pattern));

        assertThatThrownBy(() -> UserPattern.parse(field, "pattern")).hasMessageContaining("multiply to over");
    }

    @ParameterizedTest
    @ValueSource(strings = {"(a{1,1000},){1,100}", "\\Q.\\E{900}\\Q+\\E{900}", "(a){20}\\x{10000}"})
    void longRepeatsWithinTheLimitAreAccepted(String pattern) {
        assertThat(UserPattern.parse(Fields.of(Json.object().put("pattern", pattern)), "pattern"))
                .hasToString(pattern);
    }
}
