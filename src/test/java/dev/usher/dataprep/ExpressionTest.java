package dev.usher.dataprep;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.testing.Site;
import dev.usher.xdm.Ecid;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ExpressionTest {
    private static final JsonNode ROW = Site.json(
            "{'First Name':'Zoë','a.b':1,'new':'n','age':'41','shows':[{'id':'a','min':20},{'id':'b','min':50}],'home':{'post code':'0150'}}");

    private static JsonNode evaluate(String text) {
        return Expression.parse(text, "source").evaluate(ROW, Instant.parse("2026-03-04T05:06:07Z"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            upper(${First Name}) + '${new}' + ${new} => "ZOË${new}n"
            ${a\\.b} + 2 * 3 - -1 => 8
            home.${post code} => "0150"
            age >= 18 && !(age == 40) ? 'adult' : 'child' => "adult"
            missing.deeper ?? shows[1].id => "b"
            ${shows[*].min} => [20,50]
            transformArray(filterArray(shows, s -> s.min > 30), s -> s.id + age) => ["b41"]
            sha256(lower(missing)) => null
            iif(true, 7 / 2, 1 / 0) => 3.5
            size(shows) + size_of('abc') => 5
            split('a,,b;c', ',;') => ["a","b","c"]
            explode('a,,b') => ["a","","b"]
            instr('banana', 'an', 0, 2) => 3
            replacestr('a.b.c', '.', '$1') => "a$1b$1c"
            rpad(right('😀😀x', 2), 4, '') => "😀x  "
            matches_regex('S01E02', 'S[0-9]+') => false
            sha1('abc') => "a9993e364706816aba3e25717850c26c9cd0d89d"
            get_url_path('https://tv.example/a/b.m3u8?x=1', false) => "b.m3u8"
            get_url_host('not a url') => null
            get_url_decoded(get_url_encoded('a b+*~')) => "a b+*~"
            format(now(), 'u yyyy') => "3 2026"
            dformat(timestamp(), 'HH:mm') => "05:06"
            zone_date_to_zone(date('04-Mar-2026'), 'Asia/Tokyo') => "2026-03-04T09:00:00+09:00"
            date(missing, 'yyyy', date('20260102')) => "2026-01-02T00:00:00Z"
            date_part('q', '2026-11-02') => 4
            get_values('a=1&b= 2', 'b', '=', '&') => "2"
            map_has_keys(array_to_map(shows, 'id'), ['z', 'b']) => true
            last(join_arrays([1], [2, max(3, 9)])) => 9
            to_bigint('12345678901234567890123456789012345678') => 12345678901234567890123456789012345678
            aa_get_event_value('play,event2=4:x', 'play') => 1
            """)
    void evaluates(String expression, String json) {
        assertThat(evaluate(expression)).hasToString(json);
    }

    @Test
    void derivesTheSameEcidAsTheEdgeRoutes() {
        assertThat(evaluate("fpid_to_ecid('AB-12')").asText()).isEqualTo(Ecid.fromFpid("ab-12"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "''.getClass()",
                "new('java.io.File', 'x')",
                "while (true) {}",
                "x = 1",
                "1; 2",
                "1 .. 9",
                "a =~ 'b'",
                "`${1}`",
                "java:lang()",
                "x -> x",
                "First Name",
                "left('a')",
                "",
                "concat('a'",
                "${}",
                "1e999999b"
            })
    void refusesWhatIsNotPartOfTheLanguage(String expression) {
        assertThatThrownBy(() -> Expression.parse(expression, "source"))
                .isInstanceOf(BadInput.class)
                .hasMessageStartingWith("source is not a valid expression");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            lpad('a', 2000000000, 'b') => longer than the limit
            replacestr(lpad('', 9000, 'a'), 'a', lpad('', 9000, 'b')) => longer than the limit
            transformArray(explode(lpad('', 999, ',')), a -> transformArray(explode(lpad('', 999, ',')), b -> 1)) => too much work
            matches_regex('a', '((a{99}){99}){99}') => repeats too much
            (((((((((((((1))))))))))))) => nest deeper
            to_integer('1e99999999') => not a number
            date('2026-02-30') => not a date
            1 / 0 => zero
            """)
    void saysWhyItCannotFinish(String expression, String reason) {
        assertThatThrownBy(() -> evaluate(expression))
                .isInstanceOf(BadInput.class)
                .hasMessageContaining(reason);
    }

    @Test
    void mappingsCopyObjectsSpreadWildcardsAndReportEachFailure() {
        Mappings.Result result = Mappings.parse(Fields.of(Site.json("""
                {'mappings':[{'source':'First Name','destination':'address.name'},{'source':'home','destination':'address'},
                {'source':'shows[*].id','destination':'seen[*].show'},{'source':'shows[*].min','destination':'seen[*].minutes'},
                {'sourceType':'STATIC','source':'crm','destination':'tags[0]'},{'source':'missing','destination':'absent.too'},
                {'sourceType':'EXPRESSION','source':'to_integer(${new})','destination':'count'}]}"""))).apply(ROW, Json.object(), Instant.EPOCH);

        assertThat(result.data()).isEqualTo(Site.json("""
                {'address':{'post code':'0150','name':'Zoë'},'tags':['crm'],'seen':[{'show':'a','minutes':20},{'show':'b','minutes':50}]}"""));
        assertThat(result.errors())
                .containsExactly(
                        new Mappings.Failure("to_integer(${new})", "count", "to_integer: \"n\" is not a number."));
        assertThat(ROW.path("home").has("name")).isFalse();
    }
}
