package dev.usher.pql;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The operators and functions: how each is written, how many arguments it takes, and what it gives. */
enum Fn {
    OR("or", Form.OPERATOR, 2, Fn.MANY, Gives.CONDITION),
    AND("and", Form.OPERATOR, 2, Fn.MANY, Gives.CONDITION),
    NOT("not", Form.FUNCTION, 1, 1, Gives.CONDITION),
    EQUAL("=", Gives.CONDITION),
    UNEQUAL("!=", Gives.CONDITION),
    LESS("<", Gives.CONDITION),
    AT_MOST("<=", Gives.CONDITION),
    GREATER(">", Gives.CONDITION),
    AT_LEAST(">=", Gives.CONDITION),
    IN("in", Gives.CONDITION),
    NOT_IN("notIn", Gives.CONDITION),
    LIKE("like", Gives.CONDITION),
    ADD("+", Gives.VALUE),
    SUBTRACT("-", Gives.VALUE),
    MULTIPLY("*", Gives.VALUE),
    DIVIDE("/", Gives.VALUE),
    REMAINDER("%", Gives.VALUE),

    IF("if", Form.FUNCTION, 3, 3, Gives.EITHER),
    IN_SEGMENT("inSegment", Form.FUNCTION, 1, 1, Gives.CONDITION),
    MAP_ENTRY("mapEntry", Form.FUNCTION, 2, 2, Gives.VALUE),
    DATE("date", Form.FUNCTION, 3, 3, Gives.VALUE),
    CURRENT_YEAR("currentYear", Form.FUNCTION, 0, 0, Gives.VALUE),
    CURRENT_MONTH("currentMonth", Form.FUNCTION, 0, 0, Gives.VALUE),
    CURRENT_DAY_OF_MONTH("currentDayOfMonth", Form.FUNCTION, 0, 0, Gives.VALUE),
    GET_YEAR("getYear", Form.METHOD, 0, 0, Gives.VALUE),
    GET_MONTH("getMonth", Form.METHOD, 0, 0, Gives.VALUE),
    GET_DAY_OF_MONTH("getDayOfMonth", Form.METHOD, 0, 0, Gives.VALUE),

    STARTS_WITH("startsWith", Form.METHOD, 1, 2, Gives.CONDITION),
    DOES_NOT_START_WITH("doesNotStartWith", Form.METHOD, 1, 2, Gives.CONDITION),
    ENDS_WITH("endsWith", Form.METHOD, 1, 2, Gives.CONDITION),
    DOES_NOT_END_WITH("doesNotEndWith", Form.METHOD, 1, 2, Gives.CONDITION),
    CONTAINS("contains", Form.METHOD, 1, 2, Gives.CONDITION),
    DOES_NOT_CONTAIN("doesNotContain", Form.METHOD, 1, 2, Gives.CONDITION),
    EQUALS("equals", Form.METHOD, 1, Fn.MANY, Gives.CONDITION),
    NOT_EQUAL_TO("notEqualTo", Form.METHOD, 1, Fn.MANY, Gives.CONDITION),
    MATCHES("matches", Form.METHOD, 1, 1, Gives.CONDITION),
    REGEX_GROUP("regexGroup", Form.METHOD, 2, 2, Gives.VALUE),

    INCLUDES("includes", Form.METHOD, 1, 1, Gives.CONDITION),
    INTERSECTS("intersects", Form.METHOD, 1, 1, Gives.CONDITION),
    INTERSECTION("intersection", Form.METHOD, 1, 1, Gives.EITHER),
    SUBSET_OF("subsetOf", Form.METHOD, 1, 1, Gives.CONDITION),
    SUPERSET_OF("supersetOf", Form.METHOD, 1, 1, Gives.CONDITION),
    DISTINCT("distinct", Form.METHOD, 0, 0, Gives.EITHER),
    HEAD("head", Form.METHOD, 0, 0, Gives.EITHER),
    COUNT("count", Form.METHOD, 0, 0, Gives.VALUE),

    FILTER("filter", Form.PER_ITEM, 1, 1, Gives.EITHER),
    EXISTS("exists", Form.PER_ITEM, 1, 1, Gives.CONDITION),
    MAP("map", Form.PER_ITEM, 1, 1, Gives.EITHER),
    GROUP_BY("groupBy", Form.PER_ITEM, 1, 1, Gives.EITHER),
    TOP_N("topN", Form.PER_ITEM, 2, 2, Gives.EITHER),
    BOTTOM_N("bottomN", Form.PER_ITEM, 2, 2, Gives.EITHER),
    SUM("sum", Form.PER_ITEM, 0, 1, Gives.VALUE),
    AVERAGE("average", Form.PER_ITEM, 0, 1, Gives.VALUE),
    MIN("min", Form.PER_ITEM, 0, 1, Gives.VALUE),
    MAX("max", Form.PER_ITEM, 0, 1, Gives.VALUE),

    GET("get", Form.METHOD, 1, 1, Gives.EITHER),
    KEYS("keys", Form.METHOD, 0, 0, Gives.EITHER),
    VALUES("values", Form.METHOD, 0, 0, Gives.EITHER),
    IS_NULL("isNull", Form.METHOD, 0, 0, Gives.CONDITION),
    IS_NOT_NULL("isNotNull", Form.METHOD, 0, 0, Gives.CONDITION);

    static final int MANY = Integer.MAX_VALUE;

    private static final Map<String, Fn> BY_NAME =
            Arrays.stream(values()).collect(Collectors.toUnmodifiableMap(fn -> fn.spelling, fn -> fn));

    enum Form {
        OPERATOR,
        FUNCTION,
        METHOD,
        /** A method whose first argument is evaluated for each item. */
        PER_ITEM
    }

    enum Gives {
        CONDITION,
        VALUE,
        /** Something that can stand as a condition too, such as a list. */
        EITHER
    }

    final String spelling;
    final Form form;
    final Gives gives;

    /** Neither bound counts a method's receiver. */
    final int fewestArguments;

    final int mostArguments;

    Fn(String operator, Gives gives) {
        this(operator, Form.OPERATOR, 2, 2, gives);
    }

    Fn(String spelling, Form form, int fewestArguments, int mostArguments, Gives gives) {
        this.spelling = spelling;
        this.form = form;
        this.fewestArguments = fewestArguments;
        this.mostArguments = mostArguments;
        this.gives = gives;
    }

    static Fn named(String name, Place place) {
        Fn fn = BY_NAME.get(name);
        if (fn == null) {
            Stream<Fn> known = Arrays.stream(values()).filter(each -> each.form != Form.OPERATOR);
            throw place.unknown("function", name, known.map(each -> each.spelling));
        }
        return fn;
    }

    static boolean isAggregate(String name) {
        Fn fn = BY_NAME.get(name);
        return fn != null && fn.isAggregate();
    }

    boolean isAggregate() {
        return this == SUM || this == AVERAGE || this == MIN || this == MAX;
    }

    boolean isMethod() {
        return form == Form.METHOD || form == Form.PER_ITEM;
    }

    boolean isOrdering() {
        return this == LESS || this == AT_MOST || this == GREATER || this == AT_LEAST;
    }

    boolean isComparison() {
        return isOrdering() || this == EQUAL || this == UNEQUAL;
    }

    boolean isDatePart() {
        return this == GET_YEAR || this == GET_MONTH || this == GET_DAY_OF_MONTH;
    }

    /** The comparison that means the same with its operands swapped. */
    Fn mirrored() {
        return switch (this) {
            case LESS -> GREATER;
            case AT_MOST -> AT_LEAST;
            case GREATER -> LESS;
            case AT_LEAST -> AT_MOST;
            default -> this;
        };
    }
}
