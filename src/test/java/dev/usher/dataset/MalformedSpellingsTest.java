package dev.usher.dataset;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.json.BadInput;
import dev.usher.testing.Mangled;
import java.util.List;
import org.junit.jupiter.api.Test;

class MalformedSpellingsTest {
    private final Spellings spellings = new Spellings(Conventions.NONE);

    @Test
    void aDamagedDateIsRefusedOrFitsTheDatabase() {
        List<String> dates = List.of(
                "25/04/2026 1:02:03,5 pm +01:00",
                "2026-04-25T13:02Z",
                "April 25th, 2026 at 9:00",
                "3.4.2026",
                "1781092800");
        Mangled.areReadOrRefused(
                5000,
                random -> Mangled.text(random, Mangled.pick(random, dates)),
                text -> assertThat(spellings
                                .date(text, "day")
                                .orElseThrow(() -> new BadInput("not a date"))
                                .getYear())
                        .isBetween(0, 9999));
    }

    @Test
    void aDamagedNumberIsRefusedOrRead() {
        List<String> numbers = List.of("1,234.50", "(1.234,50 €)", "1 234-", "1.5e10", "−.5");
        Mangled.areReadOrRefused(
                5000,
                random -> Mangled.text(random, Mangled.pick(random, numbers)),
                text -> assertThat(spellings
                                .number(text, "price", false)
                                .orElseThrow(() -> new BadInput("not a number"))
                                .doubleValue())
                        .isFinite());
    }
}
