package dev.usher.template;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class EscapingTest {
    private static final String ODD = "O'Brien \"x\" \\ é 😀\n& <b>]]> a=b/c?d#e%20+";

    private static String render(String template, Format format, Object value) {
        ObjectNode variables = Json.object().set("v", Json.tree(value));
        Template.Output output = Template.parse(template, "template").render(variables, format, Instant.EPOCH);
        assertThat(output.flaw()).isNull();
        return output.text();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"a\\\"\": \"{{ v }}\"}",
                "{\"a\\\"\": \"{{ v | raw }}\"}",
                "{\"a\\\"\": {{ v }} }",
                "{\"a\\\"\": {{ v | raw }} }",
                "{\"a\\\"\": \"{{ v | escape('json') }}\"}",
                "{\"a\\\"\": \"{% filter trim %} {{ v }} {% endfilter %}\"}",
                "{% filter trim %} {\"a\\\"\": \"{{ v }}\"} {% endfilter %}"
            })
    void aValueArrivesIntactInJson(String template) {
        assertThat(Json.read(render(template, Format.JSON, ODD)))
                .isEqualTo(Json.object().put("a\"", ODD));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a={{ v }}",
                "a={{ v | raw }}",
                "a={{ v | urlencode }}",
                "{{ formUrlEncode('a', v) }}",
                "{{ formUrlEncode('a', v) | raw }}",
                "a={% filter urlencode %}{{ v }}{% endfilter %}"
            })
    void aValueArrivesIntactInAForm(String template) {
        String form = render(template, Format.FORM, ODD);

        assertThat(form).matches("a=[^&=]+");
        assertThat(URLDecoder.decode(form.substring(2), UTF_8)).isEqualTo(ODD);
    }

    @ParameterizedTest
    @ValueSource(strings = {"{{ v }}", "{{ v | raw }}"})
    void aValueArrivesIntactInXmlAndText(String print) throws Exception {
        String xml = render("<r a='@' b=\"@\">@<![CDATA[@]]>@</r>".replace("@", print), Format.XML, ODD);
        Element root = DocumentBuilderFactory.newDefaultInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(xml.getBytes(UTF_8)))
                .getDocumentElement();

        assertThat(List.of(root.getAttribute("a"), root.getAttribute("b"))).containsOnly(ODD);
        assertThat(root.getTextContent()).isEqualTo(ODD.repeat(3));
        assertThat(render(print, Format.TEXT, ODD)).isEqualTo(ODD);
    }

    @Test
    void outsideAJsonStringAValueIsExactlyOneJsonValue() {
        assertThat(render("[{{ v }}]", Format.JSON, "1, 2")).isEqualTo("[\"1, 2\"]");
        assertThat(render("[{{ v | raw }}]", Format.JSON, "1, 2")).isEqualTo("[\"1, 2\"]");
        assertThat(render("[{{ v }}]", Format.JSON, "42")).isEqualTo("[42]");
        assertThat(render("[{{ v | raw }}]", Format.JSON, "{\"a\":1}")).isEqualTo("[{\"a\":1}]");
        assertThat(render("{{ v | raw }}", Format.JSON, Map.of("a", List.of(1, "é"))))
                .isEqualTo("{\"a\":[1,\"é\"]}");
        assertThat(render("{{ {'z': v, 'a': null, 'm': 1} | raw }}", Format.JSON, true))
                .isEqualTo("{\"z\":true,\"a\":null,\"m\":1}");
    }

    @Test
    void theTemplatesOwnSeparatorsAreNotMistakenForData() {
        assertThat(render("{% set c = ',' %}[1{{ c }}{{ v }}{{ true ? ',' : '' }}3]", Format.JSON, ","))
                .isEqualTo("[1,\",\",3]");
    }

    @Test
    void jsonInsideAFilterBlockIsEscapedAsJson() {
        String form = render("p={% filter urlencode %}{\"a\":\"{{ v }}\"}{% endfilter %}", Format.FORM, ODD);

        assertThat(Json.read(URLDecoder.decode(form.substring(2), UTF_8))
                        .get("a")
                        .asText())
                .isEqualTo(ODD);
    }

    @Test
    void aValueStaysInItsPartOfAUrl() {
        URI url = URI.create(render("https://api.test/{{ v }}/x?q={{ v | raw }}", Format.URL, ODD));

        assertThat(url.getRawPath()).matches("/[^/]+/x");
        assertThat(url.getPath()).isEqualTo("/" + ODD + "/x");
        assertThat(url.getRawQuery()).matches("q=[^&=]+");
        assertThat(url.getQuery()).isEqualTo("q=" + ODD);
        assertThat(render("https://{{ v }}.api.test/", Format.URL, "other.test/#"))
                .isEqualTo("https://other.test%2F%23.api.test/");
        assertThat(render("https://api.test/{{ v | raw }}", Format.URL, "a/b?c"))
                .isEqualTo("https://api.test/a/b%3Fc");
        assertThatThrownBy(() -> render("https://api.test/a/{{ v }}/b", Format.URL, ".."))
                .isInstanceOf(RenderFailure.class);
    }

    @Test
    void aValueAtTheStartOfAUrlIsTheUrl() {
        assertThat(render("{{ v }}&to={{ v }}", Format.URL, "http://h.test:81/a%20b?c=é"))
                .isEqualTo("http://h.test:81/a%20b?c=%C3%A9&to=http%3A%2F%2Fh.test%3A81%2Fa%2520b%3Fc%3D%C3%A9");
    }

    @Test
    void aValueCannotAddAHeader() {
        assertThat(render("{{ v | raw }}", Format.HEADER, "a b\r\nX-Admin: é")).isEqualTo("a b%0D%0AX-Admin: %C3%A9");
    }
}
