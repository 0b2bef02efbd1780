package dev.usher.json;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/**
 * {@link Instant#toString} and {@link Instant#parse}, made quick for the times that Usher stores: to the second or
 * millisecond, with a year of four digits. Every event passes through them several times.
 */
public final class Instants {
    private static final String SHAPE = "0000-00-00T00:00:00.000Z";
    private static final int SECONDS_END = "0000-00-00T00:00:00".length();
    private static final long YEAR_10000 = 253_402_300_800L;
    private static final int NANOS_PER_MILLI = 1_000_000;

    private Instants() {}

    public static String write(Instant instant) {
        if (instant.getEpochSecond() < 0
                || instant.getEpochSecond() >= YEAR_10000
                || instant.getNano() % NANOS_PER_MILLI != 0) {
            return instant.toString();
        }
        LocalDateTime time = LocalDateTime.ofEpochSecond(instant.getEpochSecond(), 0, ZoneOffset.UTC);
        char[] text = SHAPE.toCharArray();
        put(text, 4, time.getYear());
        put(text, 7, time.getMonthValue());
        put(text, 10, time.getDayOfMonth());
        put(text, 13, time.getHour());
        put(text, 16, time.getMinute());
        put(text, 19, time.getSecond());
        put(text, 23, instant.getNano() / NANOS_PER_MILLI);
        return instant.getNano() == 0 ? new String(text, 0, SECONDS_END) + "Z" : new String(text);
    }

    private static void put(char[] text, int end, int number) {
        for (int at = end - 1, rest = number; rest > 0; at--, rest /= 10) {
            text[at] = (char) ('0' + rest % 10);
        }
    }

    /** For what {@link #write} wrote. */
    public static Instant read(String text) {
        if (text.length() != SHAPE.length() || text.charAt(SECONDS_END) != '.' || !text.endsWith("Z")) {
            return Instant.parse(text);
        }
        return LocalDateTime.of(
                        number(text, 0, 4),
                        number(text, 5, 7),
                        number(text, 8, 10),
                        number(text, 11, 13),
                        number(text, 14, 16),
                        number(text, 17, 19),
                        number(text, 20, 23) * NANOS_PER_MILLI)
                .toInstant(ZoneOffset.UTC);
    }

    private static int number(String text, int from, int to) {
        return Integer.parseInt(text, from, to, 10);
    }
}
