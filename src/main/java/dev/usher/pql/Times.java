package dev.usher.pql;

import dev.usher.json.Timestamps;
import dev.usher.xdm.Event;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import org.jspecify.annotations.Nullable;

/** Reads values as times: an event, ISO 8601 text, or epoch milliseconds. Text with no offset is in the run's zone. */
final class Times {
    static final long NONE = Long.MIN_VALUE;

    private static final int DATE_LENGTH = "2026-01-31".length();
    private static final int MAX_TEXT_LENGTH = 40;
    private static final int MAX_YEAR = 9999;
    private static final long MAX_MILLIS =
            Instant.parse("9999-12-31T23:59:59.999Z").toEpochMilli();

    /** What parsing a time costs in steps. */
    private static final int PARSE_COST = 32;

    private Times() {}

    /** Whether the value can be nothing but a time, unlike text or a number. */
    static boolean isInstant(@Nullable Object value) {
        return value instanceof Instant || value instanceof Span;
    }

    static boolean isTime(Object literal) {
        return literal instanceof Number || (literal instanceof String text && parse(text, ZoneOffset.UTC) != null);
    }

    /** Where the time starts, or {@link #NONE} if the value is not a time. */
    static long millis(Run run, @Nullable Object value) {
        if (value instanceof Instant instant) {
            return instant.toEpochMilli();
        }
        Span span = span(run, value);
        return span == null ? NONE : span.start();
    }

    static @Nullable Span span(Run run, @Nullable Object value) {
        if (value instanceof Span span) {
            return span;
        } else if (value instanceof Instant instant) {
            return Span.instant(instant.toEpochMilli());
        } else if (value instanceof Event event) {
            return Span.instant(event.timestamp().toEpochMilli());
        } else if (value instanceof Number number) {
            return Math.abs(number.doubleValue()) <= MAX_MILLIS ? Span.instant(number.longValue()) : null;
        } else if (value instanceof String text && looksLikeDate(text)) {
            run.spend(PARSE_COST);
            return parse(text, run.zone);
        }
        return null;
    }

    private static boolean looksLikeDate(String text) {
        return text.length() >= DATE_LENGTH
                && text.length() <= MAX_TEXT_LENGTH
                && text.charAt(4) == '-'
                && text.charAt(7) == '-';
    }

    private static @Nullable Span parse(String text, ZoneId zone) {
        if (!looksLikeDate(text)) {
            return null;
        }
        try {
            if (text.length() == DATE_LENGTH) {
                return Span.day(LocalDate.parse(text), zone);
            }
            Instant instant = Timestamps.parse(text)
                    .orElseGet(() -> LocalDateTime.parse(text.replace(' ', 'T'))
                            .atZone(zone)
                            .toInstant());
            return Span.instant(instant.toEpochMilli());
        } catch (DateTimeException e) {
            return null;
        }
    }

    /** Null if there is no such date. */
    static @Nullable LocalDate date(@Nullable Object year, @Nullable Object month, @Nullable Object day) {
        if (year instanceof Long y
                && y >= 1
                && y <= MAX_YEAR
                && month instanceof Long m
                && m >= 1
                && m <= 12
                && day instanceof Long d) {
            LocalDate first = LocalDate.of(y.intValue(), m.intValue(), 1);
            return d >= 1 && d <= first.lengthOfMonth() ? first.withDayOfMonth(d.intValue()) : null;
        }
        return null;
    }

    /** The year, month or day of the month of a time. */
    static @Nullable Long part(Run run, long millis, Unit unit) {
        if (millis == NONE) {
            return null;
        }
        ChronoField field = unit == Unit.YEAR
                ? ChronoField.YEAR
                : unit == Unit.MONTH ? ChronoField.MONTH_OF_YEAR : ChronoField.DAY_OF_MONTH;
        return LocalDate.ofInstant(Instant.ofEpochMilli(millis), run.zone).getLong(field);
    }
}
