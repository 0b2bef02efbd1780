package dev.usher.probe;

import java.time.Duration;
import java.util.List;

/**
 * How the endpoint dealt with one kind of delivery.
 *
 * @param summary what happened and, on a failure, what that would mean for real deliveries
 * @param exchanges the requests and responses, with secrets masked
 */
public record Check(String name, Result result, String summary, String exchanges, Duration took) {
    public enum Result {
        PASS,
        FAIL,
        SKIP
    }

    /** What an endpoint says goes to terminals and into XML, neither of which may get its control characters. */
    public Check {
        summary = printable(summary).replace('\n', ' ');
        exchanges = printable(exchanges);
    }

    public static long count(List<Check> checks, Result result) {
        return checks.stream().filter(check -> check.result == result).count();
    }

    private static String printable(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF&&[^\\n]]", " ");
    }
}
