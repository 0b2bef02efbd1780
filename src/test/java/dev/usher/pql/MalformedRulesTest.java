package dev.usher.pql;

import dev.usher.testing.Mangled;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;

/** Damage by the character and by long repeats, where {@link RulePropertiesTest} damages whole words and nodes. */
class MalformedRulesTest {
    @Test
    void damagedTextIsRefusedOrWorks() {
        Mangled.areReadOrRefused(
                3000,
                random -> Mangled.text(random, new RandomRules(random.nextLong()).rule()),
                text -> Viewer.blank().at(Viewer.NOW, text));
    }

    @Test
    void damagedJsonIsRefusedOrWorks() {
        Mangled.areReadOrRefused(
                3000,
                random -> Mangled.text(
                        random,
                        Rule.parse(new RandomRules(random.nextLong()).rule()).json()),
                text -> Rule.parseJson(text).evaluate(Viewer.blank(), Viewer.NOW, ZoneOffset.UTC));
    }
}
