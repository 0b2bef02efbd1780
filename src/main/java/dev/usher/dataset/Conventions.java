package dev.usher.dataset;

import dev.usher.json.BadInput;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * How a file writes dates and numbers. What is null is taken from the values, where they show it.
 *
 * @param pointIsLikely whether {@code 1.234} may be read as a fraction when nothing else decides
 */
public record Conventions(
        @Nullable Boolean dayFirst, @Nullable Boolean decimalComma, boolean pointIsLikely, ZoneId zone) {
    static final Conventions NONE = new Conventions(null, null, true, ZoneOffset.UTC);

    /** A value that has two readings. */
    public static final class Ambiguous extends BadInput {
        private static final long serialVersionUID = 1L;

        Ambiguous(String field, String reason) {
            super(field, reason);
        }
    }
}
