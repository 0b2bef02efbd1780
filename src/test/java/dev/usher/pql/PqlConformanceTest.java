package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.json.Fields;
import dev.usher.testing.Cases;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class PqlConformanceTest {
    @TestFactory
    Stream<DynamicTest> publishedExpressions() {
        return Fields.of(Cases.json("pql.json")).objects("cases").stream()
                .map(each -> DynamicTest.dynamicTest(each.text("pql"), () -> check(each)));
    }

    private static void check(Fields each) {
        String pql = each.text("pql");
        Supplier<Rule> parse =
                () -> each.optionalText("format").orElse("").equals("pql/json") ? Rule.parseJson(pql) : Rule.parse(pql);
        if (each.optionalText("parse").orElse("").equals("reject")) {
            assertThatThrownBy(parse::get).isInstanceOf(BadRule.class);
        } else {
            // The cases give no results; this checks that the rule runs, and alike in each of its forms.
            Viewer.blank().did("purchase", 1).matches(parse.get().text());
        }
    }
}
