package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.usher.json.BadInput;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MistakesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            ~ ~                              | 1  | the rule is empty
            age >                            | 6  | the rule ends too soon. Write a field, a number or a quoted string.
            age > 1 name = 2                 | 9  | name cannot stand here. Look for a missing operator
            a = 1 and and b                  | 11 | and cannot stand here. Write a field
            age == 1                         | 5  | == is not an operator. Use =.
            a && b                           | 3  | Use and.
            a not in [1]                     | 3  | use != or notIn
            name = “Ada”                     | 8  | typographic quote
            name = "Ada                      | 8  | this quote is never closed
            xEvent[(a = 1]                   | 8  | this ( is never closed. Add ).
            a = 1)                           | 6  | closes nothing
            @id = 1                          | 1  | backquotes
            xdm:id = 1                       | 4  | backquotes
            a = null                         | 5  | .isNull()
            name.startWith("A")              | 6  | startWith is not a known function. Did you mean startsWith?
            name.startsWith()                | 6  | startsWith takes 1 or 2 arguments, not 0.
            name.contains("a", "b")          | 6  | Write true or false.
            count(xEvent) > 1                | 1  | Write value.count(...).
            sum(xEvent.n) > 1                | 15 | xEvent.sum(price)
            select from xEvent               | 13 | select e from xEvent
            name.matches("(a")               | 14 | missing closing )
            name.matches("a(?=b)")           | 14 | no lookaround
            name.matches(other)              | 14 | needs a pattern in quotes
            name.regexGroup("(a)", 2)        | 17 | from 0 to 1
            inSegment(id)                    | 1  | audience id in quotes
            t occurs <= 3 huors before now   | 15 | Did you mean hours?
            t occurs <= 1.5 days before now  | 13 | whole number
            t occurs <= 3 days               | 19 | <= 7 days before now
            t occurs last 7 days             | 15 | <= 7 days before now
            t occurs after "soon"            | 16 | this is not a time
            t > date(2026, 2, 30)            | 5  | no such date
            now - t > 5                      | 1  | now can only be compared
            xEvent[a = 1] >= 3               | 15 | Add .count()
            a and xEvent.count()             | 14 | not true or false
            tags[0]                          | 6  | not true or false
            ^a = 1                           | 1  | more filters than there are
            let x = 1                        | 1  | this let has no in
            select now from xEvent           | 8  | cannot name a variable
            chain(xEvent, timestamp, [A: WHAT(a), A: WHAT(b)]) | 39 | two steps are labelled A
            """)
    void textMistakeNamesItsColumnAndTheFix(String rule, int column, String message) {
        assertThatThrownBy(() -> Rule.parse(rule))
                .isInstanceOf(BadRule.class)
                .hasMessageStartingWith("line 1, column " + column + ": ")
                .hasMessageContaining(message);
    }

    @Test
    void positionCountsLines() {
        assertThatThrownBy(() -> Rule.parse("a = 1\r\n  and b.nope()"))
                .isInstanceOfSatisfying(
                        BadRule.class,
                        bad -> assertThat(List.of(bad.line(), bad.column())).containsExactly(2, 9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            a = 1                                                                   | The pql/json is not valid JSON at line 1
            ~~                                                                      | $ must be an object
            {"nodeType": "fnAply"}                                                  | $ is not valid: fnAply is not a known nodeType. Did you mean fnApply?
            {"nodeType": "fnApply", "fnName": "count"}                              | $ is not valid: count needs a value
            {"nodeType": "fnApply", "fnName": "not", "params": [{}]}                | $.params[0].nodeType is required
            {"nodeType": "varRef", "varName": "e"}                                  | $.varName is not declared
            {"nodeType": "literal", "literalType": "Integer", "value": "1"}         | $.value does not fit
            """)
    void jsonMistakeNamesItsNode(String tree, String message) {
        assertThatThrownBy(() -> Rule.parseJson(tree))
                .isInstanceOf(BadInput.class)
                .hasMessageStartingWith(message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a + b",
                "xEvent.count()",
                "'text'",
                "if(a, 1, 2)",
                "sum e.n over e from xEvent",
                "let n = a.sum() in n"
            })
    void valueParsesButIsNoCondition(String text) {
        Rule rule = Rule.parse(text);

        assertThatThrownBy(rule::requireCondition)
                .isInstanceOf(BadInput.class)
                .hasMessageContaining("not true or false");
    }

    @ParameterizedTest
    @ValueSource(strings = {"optedIn", "xEvent[a = 1]", "if(a, b, false)", "select e from xEvent", "true"})
    void whatMayBeTrueIsACondition(String text) {
        assertThatCode(Rule.parse(text)::requireCondition).doesNotThrowAnyException();
    }
}
