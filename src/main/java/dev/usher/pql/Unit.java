package dev.usher.pql;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** Units of time, shortest first. Days and longer follow the zone's calendar. Instants are epoch milliseconds. */
enum Unit {
    MILLISECOND("milliseconds", Duration.ofMillis(1), ChronoUnit.MILLIS),
    SECOND("seconds", Duration.ofSeconds(1), ChronoUnit.SECONDS),
    MINUTE("minutes", Duration.ofMinutes(1), ChronoUnit.MINUTES),
    HOUR("hours", Duration.ofHours(1), ChronoUnit.HOURS),
    DAY("days", Duration.ofDays(1), ChronoUnit.DAYS),
    WEEK("weeks", Duration.ofDays(7), ChronoUnit.WEEKS),
    MONTH("months", Duration.ofDays(31), ChronoUnit.MONTHS),
    YEAR("years", Duration.ofDays(366), ChronoUnit.YEARS),
    DECADE("decades", Duration.ofDays(3_653), ChronoUnit.DECADES),
    CENTURY("centuries", Duration.ofDays(36_525), ChronoUnit.CENTURIES),
    MILLENNIUM("millennia", Duration.ofDays(365_243), ChronoUnit.MILLENNIA);

    /** The length, or for a month or more the longest it can be. */
    final long millis;

    private final String plural;
    private final ChronoUnit calendar;

    Unit(String plural, Duration length, ChronoUnit calendar) {
        this.plural = plural;
        this.millis = length.toMillis();
        this.calendar = calendar;
    }

    static Unit named(String name, Place place) {
        return Arrays.stream(values())
                .filter(unit ->
                        Stream.of(unit.name(), unit.name() + "s", unit.plural).anyMatch(name::equalsIgnoreCase))
                .findFirst()
                .orElseThrow(() -> place.unknown(
                        "unit of time", name, Arrays.stream(values()).map(unit -> unit.plural)));
    }

    String spelling(long amount) {
        return amount == 1 ? name().toLowerCase(Locale.ROOT) : plural;
    }

    long add(long instant, long amount, ZoneId zone) {
        if (amount == 0
                || compareTo(DAY) < 0
                || (compareTo(WEEK) <= 0 && zone.getRules().isFixedOffset())) {
            return instant + amount * millis;
        }
        return Instant.ofEpochMilli(instant)
                .atZone(zone)
                .plus(amount, calendar)
                .toInstant()
                .toEpochMilli();
    }

    /** The start of the period that lies {@code offset} periods from the one holding {@code instant}. */
    long start(long instant, int offset, ZoneId zone) {
        if (compareTo(DAY) < 0) {
            // In zones such as India's, hours do not start when UTC's do.
            long phase = this == HOUR
                    ? zone.getRules()
                                    .getStandardOffset(Instant.ofEpochMilli(instant))
                                    .getTotalSeconds()
                            * 1000L
                    : 0;
            return instant - Math.floorMod(instant + phase, millis) + offset * millis;
        }
        LocalDate date = LocalDate.ofInstant(Instant.ofEpochMilli(instant), zone);
        return firstDay(date).plus(offset, calendar).atStartOfDay(zone).toEpochSecond() * 1000;
    }

    private LocalDate firstDay(LocalDate date) {
        return switch (this) {
            case WEEK -> date.with(DayOfWeek.MONDAY);
            case MONTH -> date.withDayOfMonth(1);
            case YEAR -> date.withDayOfYear(1);
            case DECADE -> firstDayOfYears(date, 10);
            case CENTURY -> firstDayOfYears(date, 100);
            case MILLENNIUM -> firstDayOfYears(date, 1000);
            default -> date;
        };
    }

    private static LocalDate firstDayOfYears(LocalDate date, int years) {
        return LocalDate.ofYearDay(Math.floorDiv(date.getYear(), years) * years, 1);
    }
}
