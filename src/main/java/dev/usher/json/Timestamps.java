package dev.usher.json;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.Optional;

/** ISO 8601 times as clients write them: with {@code Z}, {@code +01:00}, {@code +0100} or {@code +01}. */
public final class Timestamps {
    private static final DateTimeFormatter ANY_OFFSET = new DateTimeFormatterBuilder()
            .parseCaseInsensitive()
            .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
            .appendPattern("[XXX][XX][X]")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    /** The range of JavaScript's dates, some 270,000 years each way. Far beyond it, milliseconds overflow a long. */
    private static final long MAX_SECONDS = 8_640_000_000_000L;

    private Timestamps() {}

    /** Empty unless the text is a full date, time and offset. A space may stand for the {@code T}. */
    public static Optional<Instant> parse(String text) {
        try {
            return Optional.of(ANY_OFFSET.parse(text.strip().replace(' ', 'T'), Instant::from))
                    .filter(time -> Math.abs(time.getEpochSecond()) <= MAX_SECONDS);
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
