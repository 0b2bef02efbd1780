package dev.usher.dataprep;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalField;
import java.time.temporal.TemporalQueries;
import java.time.temporal.WeekFields;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Reading, writing and taking apart dates. One without a zone is in UTC. */
final class Dates {
    private static final List<DateTimeFormatter> DETECTED = Stream.concat(
                    Stream.of(DateTimeFormatter.ISO_DATE_TIME),
                    Stream.of(
                                    "yyyy-MM-dd['T'][ ]HH:mm[:ss[.SSS]][XXX][XX][X]",
                                    "yyyy-MM-dd",
                                    "yyyy/MM/dd",
                                    "yyyy.MM.dd",
                                    "yyyy-MMM-dd",
                                    "yyyyMMdd",
                                    "MM-dd-yyyy",
                                    "MMddyyyy",
                                    "M/d/yyyy[ h:mm:ss a]",
                                    "d.M.yyyy[ h:mm:ss a]",
                                    "d.MMM.yyyy",
                                    "d-MMM-yyyy")
                            .map(Dates::formatter))
            .toList();

    private Dates() {}

    static void addTo(Functions all) {
        all.add("date", "text, pattern?, default?", in -> {
            if (!in.has(0)) {
                return in.has(2) ? in.date(2) : null;
            }
            return in.has(1) && !in.get(0).isPojo()
                    ? parse(in.text(0).strip(), formatter(in.text(1)))
                            .orElseThrow(() -> new BadInput(
                                    Values.quote(in.text(0)) + " is not a date in the pattern " + in.text(1) + "."))
                    : in.date(0);
        });
        all.addStrict("format", "date, pattern", in -> formatter(in.text(1)).format(in.date(0)));
        all.addStrict("dformat", "millis, pattern", in -> formatter(in.text(1)).format(ofMillis(in.get(0))));
        all.add("date_part", "part, date", in -> in.has(1) ? in.date(1).get(part(in.text(0))) : null);
        all.add(
                "set_date_part",
                "part, value, date",
                in -> in.has(2) ? in.date(2).with(part(in.text(0)), in.integer(1)) : null);
        all.addStrict(
                "make_date_time make_timestamp",
                "year, month, day, hour, minute, second, nanos, zone",
                in -> ZonedDateTime.of(
                        in.integer(0),
                        in.integer(1),
                        in.integer(2),
                        in.integer(3),
                        in.integer(4),
                        in.integer(5),
                        in.integer(6),
                        zone(in.text(7))));
        all.addStrict("zone_date_to_utc", "date", in -> in.date(0).withZoneSameInstant(ZoneOffset.UTC));
        all.addStrict("zone_date_to_zone", "date, zone", in -> in.date(0).withZoneSameInstant(zone(in.text(1))));
    }

    static ZonedDateTime of(JsonNode value) {
        if (value.isNumber()) {
            return ofMillis(value);
        }
        return Values.dateIn(value)
                .or(() -> DETECTED.stream()
                        .flatMap(form -> parse(Values.text(value).strip(), form).stream())
                        .findFirst())
                .orElseThrow(() -> new BadInput(Values.quote(Values.text(value))
                        + " is not a date in a known form. Give the pattern, as in date(text, \"dd/MM/yyyy\")."));
    }

    private static ZonedDateTime ofMillis(JsonNode value) {
        return Instant.ofEpochMilli(Values.whole(value).longValueExact()).atZone(ZoneOffset.UTC);
    }

    private static ZoneId zone(String name) {
        return ZoneId.of(name, ZoneId.SHORT_IDS);
    }

    private static Optional<ZonedDateTime> parse(String text, DateTimeFormatter form) {
        ParsePosition end = new ParsePosition(0);
        if (form.parseUnresolved(text, end) == null || end.getIndex() < text.length()) {
            return Optional.empty();
        }
        try {
            TemporalAccessor parsed = form.parse(text);
            return Optional.of(ZonedDateTime.of(
                    LocalDate.from(parsed),
                    requireNonNullElse(parsed.query(TemporalQueries.localTime()), LocalTime.MIDNIGHT),
                    requireNonNullElse(parsed.query(TemporalQueries.zone()), ZoneOffset.UTC)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** Java's pattern letters, except that {@code u} is the weekday. */
    private static DateTimeFormatter formatter(String pattern) {
        if (pattern.length() > 100) {
            throw new BadInput("a date pattern may be 100 characters long.");
        }
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
        String[] parts = pattern.split("u+(?=[^']*(?:'[^']*'[^']*)*$)", -1);
        for (int i = 0; i < parts.length; i++) {
            (i == 0 ? builder : builder.appendValue(ChronoField.DAY_OF_WEEK)).appendPattern(parts[i]);
        }
        return builder.parseDefaulting(ChronoField.ERA, 1)
                .toFormatter(Locale.ENGLISH)
                .withResolverStyle(ResolverStyle.STRICT);
    }

    private static TemporalField part(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "year", "yyyy", "yy" -> ChronoField.YEAR;
            case "quarter", "qq", "q" -> IsoFields.QUARTER_OF_YEAR;
            case "month", "mm", "m" -> ChronoField.MONTH_OF_YEAR;
            case "dayofyear", "dy", "y" -> ChronoField.DAY_OF_YEAR;
            case "day", "dd", "d" -> ChronoField.DAY_OF_MONTH;
            case "week", "ww", "w" -> WeekFields.ISO.weekOfWeekBasedYear();
            case "weekday", "dw" -> ChronoField.DAY_OF_WEEK;
            case "hour", "hh", "hh24" -> ChronoField.HOUR_OF_DAY;
            case "hh12" -> ChronoField.CLOCK_HOUR_OF_AMPM;
            case "minute", "mi", "n" -> ChronoField.MINUTE_OF_HOUR;
            case "second", "ss", "s" -> ChronoField.SECOND_OF_MINUTE;
            case "millisecond", "sss" -> ChronoField.MILLI_OF_SECOND;
            default ->
                throw new BadInput(
                        Values.quote(name)
                                + " is not a part of a date; use year, quarter, month, week, day, weekday, hour, minute or second.");
        };
    }
}
