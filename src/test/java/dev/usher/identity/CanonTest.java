package dev.usher.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.xdm.Identity;
import dev.usher.xdm.Sha256;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CanonTest {
    private static final Canon US = new Canon("us");

    static Stream<Arguments> spellings() {
        String hash = Sha256.hex("zoë@example.com");
        String uuid = "6d92078a-8246-4ba4-ae5b-76104861e7dc";
        return Stream.of(
                Arguments.of("Email", " ZOË@Example.COM\t", "zoë@example.com"),
                Arguments.of("Email", "\ufeffzoe\u0308\u200b@exam\u00adple.com\u00a0", "zoë@example.com"),
                Arguments.of("Email", "ｚｏｅ＠example.com\u3000", "zoe@example.com"),
                Arguments.of("Email", "Zoe Lee <Zoe@example.com>", "zoe@example.com"),
                Arguments.of("Email", "mailto:zoe @ example.com", "zoe@example.com"),
                Arguments.of("Email", "Zoe Lee@example.com", "zoe lee@example.com"),
                Arguments.of("Email", "[object Object]", "[object Object]"),
                Arguments.of("Email_LC_SHA256", " " + hash.toUpperCase(Locale.ROOT), hash),
                Arguments.of("Email_LC_SHA256", "Zoë@Example.com\u200e", hash),
                Arguments.of("hashedEmail", "Zoë@Example.com", hash),
                Arguments.of("Email_LC_SHA256", "Opaque-1", "Opaque-1"),
                Arguments.of("Phone", "(202) 555\u20110143", "+12025550143"),
                Arguments.of("Phone", "tel:+1-202-555-0143", "+12025550143"),
                Arguments.of("Phone", "\u202a+44 (0)20 7946 0958\u202c", "+442079460958"),
                Arguments.of("Phone", "0044 20 7946 0958", "+442079460958"),
                Arguments.of("Phone", "442079460958", "+442079460958"),
                Arguments.of("Phone", "555-0143", "5550143"),
                Arguments.of("Phone_SHA256", "202 555 0143", Sha256.hex("+12025550143")),
                Arguments.of("IDFA", uuid, uuid.toUpperCase(Locale.ROOT)),
                Arguments.of("GAID", uuid.toUpperCase(Locale.ROOT) + " ", uuid),
                Arguments.of("IDFA_SHA256", uuid.toUpperCase(Locale.ROOT), Sha256.hex(uuid)),
                Arguments.of("CRMID", " Zoe@Example.com", " Zoe@Example.com"));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void eachSpellingHasOneCanonicalFormWhichNeedsNoRegion(String code, String given, String canonical) {
        assertThat(US.of(new Identity(code, given)).id()).isEqualTo(canonical);
        assertThat(Canon.NO_REGION.of(new Identity(code, canonical)).id()).isEqualTo(canonical);
    }

    @Test
    void respellingTwiceChangesNothingWhateverTheText() {
        Random random = new Random(1);
        List<String> pieces = List.of(
                "a", "İ", "ß", "@", "＠", " ", "\u00a0", "\u200d", "\u0308", "<", ">", "mailto:", "+", "00", "1", "202",
                "5550143", "(", "-", ".", "x", "null", "¨");
        for (int i = 0; i < 20_000; i++) {
            String text = random.ints(random.nextInt(8), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());
            for (IdForm form : IdForm.values()) {
                String once = US.spell(form, text);
                assertThat(US.spell(form, once)).as("%s of \"%s\"", form, text).isEqualTo(once);
            }
        }
    }

    @Test
    void aNationalNumberIsNotGuessedAtWithoutARegion() {
        assertThat(Canon.NO_REGION.of(new Identity("Phone", "(202) 555-0143")).id())
                .isEqualTo("2025550143");
        assertThatThrownBy(() -> new Canon("UK"))
                .hasMessageContaining("--phone-region")
                .hasMessageContaining("GB");
    }
}
