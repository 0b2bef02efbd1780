package dev.usher.identity;

import dev.usher.xdm.Sha256;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Values that clients send when they have no id. Linking them would make thousands of viewers one profile. */
public final class Junk {
    private static final Set<String> WORDS = Set.of(
            "null", "undefined", "anonymous", "invalid", "unknown", "none", "nil", "nan", "n/a", "[object object]");
    private static final Set<String> HASHED_WORDS =
            WORDS.stream().map(Sha256::hex).collect(Collectors.toUnmodifiableSet());
    private static final String HASH_OF_NOTHING = Sha256.hex("");
    private static final Pattern ZEROS = Pattern.compile("[0-]{16,}");

    private Junk() {}

    /** What is wrong with this value, if anything. */
    public static Optional<String> reason(String id) {
        String value = id.strip().toLowerCase(Locale.ROOT);
        if (value.isEmpty()) {
            return Optional.of("blank");
        } else if (WORDS.contains(value)) {
            return Optional.of("the placeholder \"" + value + "\"");
        } else if (value.equals(HASH_OF_NOTHING)) {
            return Optional.of("the SHA-256 of an empty string");
        } else if (HASHED_WORDS.contains(value)) {
            return Optional.of("the SHA-256 of a placeholder such as \"null\"");
        } else if (ZEROS.matcher(value).matches()) {
            return Optional.of("all zeros, as devices send when ad tracking is off");
        }
        return Optional.empty();
    }
}
