package dev.usher.dataset;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads dates and numbers as people write them. While it is learning, a value with one reading, such as 25/04/2026,
 * settles how the rest of its field is read. Owned by one thread.
 */
final class Spellings {
    private static final Pattern DATE_AND_TIME = Pattern.compile(
            "(?i)(.+?)(?:(?:T|,? +|,? at )(\\d{1,2}:\\d\\d(?::\\d\\d(?:[.,]\\d{1,9})?)?)\\h?([ap]m)? ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?)?");
    private static final Pattern YEAR_FIRST =
            Pattern.compile("(\\d{4})(?:[-/.](\\d{1,2})[-/.](\\d{1,2})|(\\d\\d)(\\d\\d))");
    private static final Pattern YEAR_LAST = Pattern.compile("(\\d{1,2})([-/.]) ?(\\d{1,2})\\2 ?(\\d{4})");
    private static final Pattern PLAIN_NUMBER =
            Pattern.compile("[-+]?\\d{1,40}|[-+]?\\d(\\.\\d{1,40})?[eE][-+]?\\d{1,2}");
    private static final Pattern WITH_POINT =
            Pattern.compile("[-+]?(\\d{0,40}|[1-9]\\d{0,2}(,\\d{2,3}){0,10},\\d{3})(\\.\\d{1,40})?");
    private static final Pattern WITH_COMMA =
            Pattern.compile("[-+]?(\\d{0,40}|[1-9]\\d{0,2}(\\.\\d{3}){1,12})(,\\d{1,40})?");
    private static final DateTimeFormatter TIME = new DateTimeFormatterBuilder()
            .appendPattern("H:mm[:ss]")
            .appendFraction(ChronoField.NANO_OF_SECOND, 0, 9, true)
            .toFormatter(Locale.ROOT);

    private final Conventions given;
    private final Map<String, Boolean> dayFirst = new HashMap<>();
    private final Map<String, Boolean> decimalComma = new HashMap<>();
    private boolean learning;

    Spellings(Conventions given) {
        this.given = given;
    }

    void setLearning(boolean on) {
        learning = on;
    }

    /** Empty if it is no number. */
    Optional<BigDecimal> number(String written, String field, boolean whole) {
        String text = written.replaceAll("[\\h'’\\p{Sc}]", "")
                .replace('−', '-')
                .replaceFirst("^\\((.+)\\)$|^(.+)-$", "-$1$2");
        if (PLAIN_NUMBER.matcher(text).matches()) {
            return Optional.of(new BigDecimal(text));
        }
        boolean point = text.matches(".*\\d") && WITH_POINT.matcher(text).matches();
        boolean comma = text.matches(".*\\d") && WITH_COMMA.matcher(text).matches();
        Boolean known = settled(given.decimalComma(), decimalComma, field, point == comma ? null : comma);
        if (known == null && point && comma) {
            if (!given.pointIsLikely() || (text.contains(",") && !whole)) {
                throw new Conventions.Ambiguous(
                        field,
                        "is " + written
                                + ", where the mark could stand for decimals or for thousands. Set the option decimalMark to point or comma");
            }
            known = false;
        }
        boolean useComma = known == null ? comma : known;
        return Optional.of(text)
                .filter(any -> useComma ? comma : point)
                .map(any -> new BigDecimal(useComma ? text.replace(".", "").replace(',', '.') : text.replace(",", "")));
    }

    private @Nullable Boolean settled(
            @Nullable Boolean option, Map<String, Boolean> learned, String field, @Nullable Boolean shown) {
        if (learning && shown != null) {
            learned.putIfAbsent(field, shown);
        }
        return option != null ? option : learned.get(field);
    }

    /** Empty if it is no date. */
    Optional<ZonedDateTime> date(String text, String field) {
        if (text.matches("\\d{10}|\\d{13}")) {
            return Optional.of(Instant.ofEpochMilli(Long.parseLong(text) * (text.length() == 10 ? 1000 : 1))
                    .atZone(given.zone()));
        }
        Matcher parts = DATE_AND_TIME.matcher(text);
        try {
            if (text.length() > 64 || !parts.matches()) {
                return Optional.empty();
            }
            LocalTime clock = parts.group(2) == null
                    ? LocalTime.MIDNIGHT
                    : LocalTime.parse(parts.group(2).replace(',', '.'), TIME);
            LocalTime time = parts.group(3) == null
                    ? clock
                    : clock.withHour(clock.getHour() % 12 + (parts.group(3).equalsIgnoreCase("pm") ? 12 : 0));
            ZoneId zone = parts.group(4) == null
                    ? given.zone()
                    : ZoneId.of(parts.group(4).toUpperCase(Locale.ROOT));
            return day(parts.group(1), field).map(day -> ZonedDateTime.of(day, time, zone));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    private Optional<LocalDate> day(String text, String field) {
        Matcher parts = YEAR_FIRST.matcher(text);
        if (parts.matches()) {
            int at = parts.group(2) == null ? 4 : 2;
            return Optional.of(LocalDate.of(number(parts, 1), number(parts, at), number(parts, at + 1)));
        } else if (!parts.usePattern(YEAR_LAST).matches()) {
            return withMonthName(text);
        }
        int first = number(parts, 1);
        int second = number(parts, 3);
        Boolean shown = first > 12 || second > 12 || parts.group(2).equals(".") ? Boolean.valueOf(second <= 12) : null;
        Boolean known = settled(given.dayFirst(), dayFirst, field, shown);
        if (known == null && shown == null && first != second) {
            throw new Conventions.Ambiguous(
                    field,
                    "is " + text
                            + ", which could have the day or the month first. Set the option dateOrder to dmy or mdy");
        }
        boolean isDayFirst = known != null ? known : Boolean.TRUE.equals(shown);
        return Optional.of(LocalDate.of(number(parts, 4), isDayFirst ? second : first, isDayFirst ? first : second));
    }

    private static int number(Matcher parts, int group) {
        return Integer.parseInt(parts.group(group));
    }

    /** An English month, a day and a four-digit year, in any order. */
    private static Optional<LocalDate> withMonthName(String text) {
        List<String> words = List.of(text.toUpperCase(Locale.ROOT)
                .replaceAll("(?<=\\d)(ST|ND|RD|TH)\\b", "")
                .split("[-/., ]+"));
        Function<String, Optional<Integer>> find = form ->
                words.stream().filter(word -> word.matches(form)).findFirst().map(Integer::valueOf);
        return Stream.of(Month.values())
                .filter(month -> words.stream()
                        .anyMatch(word -> word.length() >= 3 && month.name().startsWith(word)))
                .findFirst()
                .flatMap(month -> find.apply("\\d{4}")
                        .flatMap(year -> find.apply("\\d{1,2}").map(day -> LocalDate.of(year, month, day))));
    }
}
