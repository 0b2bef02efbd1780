package dev.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.usher.json.BadInput;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Assertions;

/** Damages good input in seeded ways, and checks that a parser either reads it or refuses it in words. */
public final class Mangled {
    private static final List<String> SCRAPS = List.of(
            "\"",
            "'",
            "`",
            "\\",
            "(",
            ")",
            "[",
            "]",
            "{",
            "}",
            "${",
            "$1",
            ".",
            ",",
            ";",
            ":",
            "=",
            "*",
            "-",
            "+",
            "/",
            "%",
            "@",
            "?",
            " ",
            "\t",
            "\n",
            "\r",
            "\0",
            "\uFEFF",
            "\u00a0",
            "\u2028",
            "\ud83d",
            "😀",
            "é",
            "İ",
            "٣",
            "a",
            "T",
            "Z",
            "0",
            "9",
            "-1",
            "1e999",
            "2147483648",
            "99999999999999999999",
            "null");
    private static final Pattern LEAK = Pattern.compile("\\b[A-Z]\\w+(Exception|Error)\\b|\\bjava\\.[a-z]+\\.");
    /** Only there so that a hang fails the build instead of stopping it. */
    private static final Duration FOR_EVER = Duration.ofMinutes(2);

    private Mangled() {}

    public static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** A few cuts and insertions. Now and then a piece is repeated thousands of times, to find recursion and backtracking. */
    public static String text(Random random, String good) {
        StringBuilder text = new StringBuilder(good);
        for (int i = random.nextInt(3); i >= 0; i--) {
            int from = random.nextInt(good.length());
            String piece = random.nextBoolean()
                    ? pick(random, SCRAPS)
                    : good.substring(from, Math.min(good.length(), from + 1 + random.nextInt(8)));
            int times =
                    random.nextInt(20) == 0 ? random.nextInt(random.nextBoolean() ? 500 : 15_000) : random.nextInt(3);
            int at = random.nextInt(text.length() + 1);
            text.replace(at, at + random.nextInt(4), piece.repeat(times));
        }
        return text.toString();
    }

    public static byte[] bytes(Random random, byte[] good) {
        byte[] bytes = Arrays.copyOf(good, random.nextInt(3) == 0 ? random.nextInt(good.length + 8) : good.length);
        for (int i = random.nextInt(4); i > 0 && bytes.length > 0; i--) {
            bytes[random.nextInt(random.nextBoolean() ? bytes.length : Math.min(8, bytes.length))] =
                    (byte) (random.nextBoolean() ? 0 : random.nextInt());
        }
        return bytes;
    }

    /** Each seed makes one input, and a failure names it. Some inputs must be read and some refused, or the damage proves nothing. */
    public static <T> void areReadOrRefused(int seeds, Function<Random, T> make, Consumer<T> parse) {
        AtomicInteger current = new AtomicInteger();
        int refused = Assertions.assertTimeoutPreemptively(
                FOR_EVER,
                () -> (int) IntStream.range(0, seeds)
                        .filter(seed -> {
                            current.set(seed);
                            return isRefused(
                                    seed, make.apply(new Random(new SplittableRandom(seed).nextLong())), parse);
                        })
                        .count(),
                () -> "Seed " + current + " does not end");
        assertThat(refused).as("inputs refused").isStrictlyBetween(0, seeds);
    }

    private static <T> boolean isRefused(int seed, T input, Consumer<T> parse) {
        try {
            parse.accept(input);
            return false;
        } catch (BadInput refusal) {
            assertThat(refusal.getMessage())
                    .as("seed %d, %.300s", seed, input)
                    .isNotBlank()
                    .doesNotMatch("(?s)(.*: )?null")
                    .doesNotContainPattern(LEAK);
            return true;
        } catch (RuntimeException | StackOverflowError e) {
            throw new AssertionError("Seed %d crashed on %.300s".formatted(seed, input), e);
        }
    }
}
