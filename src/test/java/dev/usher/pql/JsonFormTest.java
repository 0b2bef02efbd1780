package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonFormTest {
    @Test
    void usesAdobesNodes() {
        JsonNode tree = Json.read("""
                {"nodeType": "select", "variables": [{"nodeType": "varDecl", "varName": "e",
                  "from": {"nodeType": "fieldLookup", "fieldName": "xEvent", "object": {"nodeType": "parameterReference", "position": 1}},
                  "where": {"nodeType": "fnApply", "fnName": "in", "params": [
                    {"nodeType": "fieldLookup", "fieldName": "genre", "object": {"nodeType": "varRef", "varName": "e"}},
                    {"nodeType": "literal", "literalType": "List", "value": ["drama", 2]}]}}]}
                """);
        String text = "select e from xEvent where e.genre in [\"drama\", 2]";

        assertThat(Json.read(Rule.parse(text).json())).isEqualTo(tree);
        assertThat(Rule.parseJson(tree.toString()).text()).isEqualTo(text);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(a or b) and not(c) and (select e from xEvent where `e` = e.e) and d - (1 - -2.5) = (-1).count()",
                "`odd ``name`.`@id` = \"line\\u000abreak \\\\ \\\"\" and `now` occurs on before",
                "items[parts[^.price > $1.budget]]",
                "chain(xEvent, timestamp, [A: WHAT(a) WHEN(last week) COUNT(2), B: WHAT(b) WHEN(<= 1 hour after A.timestamp)])"
            })
    void textWrittenFromJsonKeepsItsBracketsAndQuotes(String text) {
        assertThat(Rule.parseJson(Rule.parse(text).json()).text()).isEqualTo(text);
    }
}
