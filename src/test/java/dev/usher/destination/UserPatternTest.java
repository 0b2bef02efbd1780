package dev.usher.destination;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import org.junit.jupiter.api.Test;

class UserPatternTest {
    @Test
    void aPatternThatWouldNeverFinishCompilingIsRefused() {
        Fields field = Fields.of(Json.object().put("pattern", "(?i)\u1c80"));

        assertThatThrownBy(() -> UserPattern.parse(field, "pattern"))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining("(?i) cannot be used");
    }
}
