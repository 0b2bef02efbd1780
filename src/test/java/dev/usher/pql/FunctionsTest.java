package dev.usher.pql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FunctionsTest {
    private static final Viewer VIEWER = Viewer.with("""
            {'name': 'Ada Quill', 'age': 36, 'score': 2.5, 'adult': true, 'nothing': null, 'none': [], 'code': '17',
             'big': 9007199254740993, 'tags': ['news', 'sport', 'news'], 'flags': [false, false], 'born': '1990-02-03',
             'plans': [{'tier': 'basic', 'price': 5, 'extras': ['hd']}, {'tier': 'plus', 'price': 12, 'extras': ['hd', '4k']},
                       {'tier': 'basic', 'price': 7}, {'tier': 'trial'}],
             'limits': {'tv': 2, 'phone': 5}, 'identityMap': {'Email': [{'id': 'ada@example.com'}]},
             'day': 1, 'from': 2, 'count': 3, 'on': 4, 'last': 5, 'sum': 6, 'in': 7, 'select': 8, 'let': 9, 'and': 10,
             'today': {'year': 11, 'not': 12}, '@id': 'x', 'xdm:kind': 'y', 'größe': 13, 'like': 14, 'chain': 15}
            """);

    private static final String HOLDING = """
            age = 36.0
            age != 35 and age != "36"
            age < 37 and age <= 36 and age > 35.5 and age >= 36
            name < "B" and "a" > "B"
            big != 9007199254740992
            age in [1, 36.0] and age notIn [1, 2] and "sport" in tags
            adult or age = 1 and age = 2
            not(age = 1) and !(age = 2) and not age = 3 AND TRUE
            1 + 2 * 3 = 7 and (1 + 2) * 3 = 9 and 10 - 4 - 3 = 3 and 10 - (4 - 3) = 9
            age / 8 = 4.5 and age % 5 = 1 and -score = -2.5 and 1e3 = 1000
            (age / 0).isNull() and (age + gone).isNull() and (name * 2).isNull()
            if(adult, 1, 2) = 1 and if(gone, 1, 2) = 2
            let twice = age * 2 in twice = 72
            let ok = age in [36] in let age = 1 in (ok and age = 1 and $1.age = 36 and `age` = 36)
            (p) => p.age = 36 and plans[price < p.age].count() = 3
            inSegment("fans") and not(inSegment("others"))
            name like "A_a%" and name like "%" and "50%" like "50\\%" and "a\\nb" like "a_b"
            name.startsWith("Ada") and name.startsWith("ada", false) and name.doesNotStartWith("ada")
            name.endsWith("ill") and name.endsWith("ILL", false) and name.doesNotEndWith("a much longer ending")
            name.contains("a Q") and name.contains("A q", false) and name.doesNotContain("z")
            name.equals("Ada Quill") and name.equals("ADA QUILL", false) and name.equals("x", "Ada Quill")
            adult.equals(true) and age.equals(36) and name.notEqualTo("ada quill", "x")
            name.matches("Qu\\w+") and name.matches("(?i)^ada\\b")
            name.regexGroup("(\\w+) (\\w+)", 2) = "Quill" and name.regexGroup("z", 0).isNull()
            tags.regexGroup("^(s|x)", 1) = ["s"]
            'it\\'s' = "it's" and "\\u0041\\"" = 'A"'
            tags.includes("news") and tags.intersects(["x", "sport"]) and tags.intersection(["x", "news"]) = ["news"]
            tags.subsetOf(["sport", "news", "x"]) and tags.supersetOf(["sport"])
            tags.distinct() = ["news", "sport"] and [1, 1.0, 2].distinct().count() = 2 and tags.head() = "news"
            tags.count() = 3 and gone.count() = 0 and name.count() = 1
            plans.filter(price > 5).count() = 2 and plans[tier = "basic"][price > 5].price = [7]
            plans.exists(tier = "trial") and tags.exists((t) => t = "sport") and tags[$0 = "news"].count() = 2
            plans.map(price * 2) = [10, 24, 14] and plans.map({"t": tier}).head() = {"t": "basic"}
            plans.groupBy(tier).keys() = ["basic", "plus", "trial"] and plans.groupBy(tier).get("basic").sum(price) = 12
            plans.groupBy(tier).map((K, G) => mapEntry(K, G.count())).get("basic") = 2
            plans.groupBy(tier).exists((K, G) => G.count() = 2) and limits.filter((k, v) => v > 2).keys() = ["phone"]
            plans.topN(price, 2).price = [12, 7] and plans.bottomN(price, 1).price = [5]
            plans.sum(price) = 24 and plans.price.average() = 8 and plans.min(price) = 5 and plans.max(price) = 12
            gone.sum() = 0 and gone.average().isNull() and none.max().isNull() and tags.max() = "sport"
            (sum p.price over p from plans where p.tier = "basic") = 12 and 8 = average p.price over p from plans
            sum p.price over p from plans where p.tier = "basic" >= 12
            (max (p.price + 1) over p from plans, x from p.extras where x = "hd") = 13
            limits.get("tv") = 2 and limits.keys() = ["tv", "phone"] and limits.values().sum() = 7
            identityMap.email.id = "ada@example.com" and identityMap.get("EMAIL").count() = 1
            gone.deeper.isNull() and nothing.isNull() and plans.gone.isNull() and none.isNotNull()
            born.getYear() = 1990 and born.getMonth() = 2 and born.getDayOfMonth() = 3 and born = date(1990, 2, 3)
            currentYear() = 2026 and currentMonth() = 4 and currentDayOfMonth() = 15 and now.getMonth() = 4
            date(2026, 1, 2) - "2026-01-01T23:00:00Z" = 3600000 and date(2026, age, 1).isNull()
            "2026-01-01T10:00:00+02:00" < "2026-01-01T09:00:00Z"
            plans.price > 10 and 6 > plans.price and plans.extras = "4k" and plans.extras.count() = 3
            plans[extras[$0 = "4k" and ^price = 12 and ^^.age = 36]]
            exists p from plans where p.price > 6, x from p.extras : x = "4k"
            (select p from plans, x from p.extras where x = "hd").count() = 2
            (forall t from tags where t.contains("s")) and forall x from gone where false
            day + from + count + on + last + sum - 1 + in + select + let = 44
            sum in [6] and like = 14 and chain = 15 and `and` = 10 and today.year = 11 and today.not = 12
            `@id` = "x" and $1.`xdm:kind` = "y" and größe = 13
            """;

    private static final String FAILING = """
            age = 35 or age != 36 or age < 36 or age <= 35 or age > 36 or age >= 37
            adult and age = 1
            code = 17 or code > 1 or code < 99
            gone = 1 or gone != 1 or gone < 1 or gone >= 1 or gone = gone or nothing != 1
            gone in [1] or gone notIn [1] or age notIn gone or age notIn [36] or age in [1]
            gone.doesNotContain("x") or gone.notEqualTo("x") or name.notEqualTo(gone) or gone like "%" or age like "36"
            name like "ada%" or name like "Ada" or name like "A.a%" or "505" like "50\\%"
            name.startsWith("ada") or name.doesNotStartWith("ada", false) or name.endsWith("Ada") or name.doesNotEndWith("ill")
            name.contains("q") or name.doesNotContain("q", false) or name.equals("ada quill", true)
            name.notEqualTo("x", "ada quill", false) or name.matches("^Quill")
            tags.includes("new") or tags.intersects(["x"]) or tags.subsetOf(["news"]) or tags.supersetOf(["x"])
            gone.subsetOf(tags) or tags = ["sport", "news", "news"] or none.head().isNotNull() or name.isNull()
            plans[price > 99] or plans.exists(tier = "gold") or plans.price > 12 or limits.exists((k, v) => v > 5)
            exists p from plans where p.price < 6, x from p.extras where x = "4k"
            forall p from plans where p.price > 0
            forall p from plans, x from p.extras where x = "hd"
            gone or none or flags or name or age
            """;

    static Stream<String> holding() {
        return HOLDING.lines();
    }

    static Stream<String> failing() {
        return FAILING.lines();
    }

    @ParameterizedTest
    @MethodSource("holding")
    void holds(String rule) {
        assertThat(VIEWER.matches(rule)).isTrue();
    }

    @ParameterizedTest
    @MethodSource("failing")
    void fails(String rule) {
        assertThat(VIEWER.matches(rule)).isFalse();
    }

    @Test
    void everyFunctionAndOperatorHasItsResultChecked() {
        Stream<Fn> used = holding()
                .flatMap(rule -> TextReader.read(rule).nodes().stream())
                .filter(Expr.Call.class::isInstance)
                .map(node -> ((Expr.Call) node).fn());

        assertThat(used).contains(Fn.values());
    }
}
