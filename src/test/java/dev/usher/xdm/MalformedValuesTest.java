package dev.usher.xdm;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.testing.Mangled;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.junit.jupiter.api.Test;

class MalformedValuesTest {
    @Test
    void aFieldPathIsRefusedOrComesBackAsItWasWritten() {
        JsonNode record = Json.read("{\"emails\": [{\"address\": \"a\"}], \"person\": {\"name\": 1}}");
        Mangled.areReadOrRefused(
                5000,
                random -> Mangled.text(
                        random,
                        Mangled.pick(random, List.of("person.name.firstName", "emails[0].address", "a[1][22]"))),
                text -> {
                    FieldPath path = FieldPath.parse(text, "source");
                    assertThat(path).hasToString(text);
                    assertThat(path.read(record)).isNotNull();
                });
    }

    @Test
    void aTimestampIsRefusedOrFitsTheDatabase() {
        Mangled.areReadOrRefused(
                5000,
                random -> Mangled.text(
                        random,
                        Mangled.pick(
                                random,
                                List.of(
                                        "2026-06-10T12:00:00.123Z",
                                        "2026-06-10 12:00+0100",
                                        "+999999999-12-31T23:59:59-18"))),
                text -> {
                    Instant time =
                            Fields.of(Json.object().put("timestamp", text)).instant("timestamp");
                    assertThat(Instant.ofEpochMilli(time.toEpochMilli()))
                            .isEqualTo(time.truncatedTo(ChronoUnit.MILLIS));
                });
    }
}
