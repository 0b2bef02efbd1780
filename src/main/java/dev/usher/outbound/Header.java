package dev.usher.outbound;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** One header line of a request or response. */
public record Header(String name, String value) {
    private static final Pattern SECRET_NAME = Pattern.compile(
            "authorization|cookie|secret|password|credential|token|(api|access|auth|private|subscription|functions)[-_]?key|^x-(auth|key)$",
            Pattern.CASE_INSENSITIVE);

    /** Whether a header or query parameter of this name usually carries a secret. */
    public static boolean isSecret(String name) {
        return SECRET_NAME.matcher(name).find();
    }

    public static Optional<String> find(List<Header> headers, String name) {
        return headers.stream()
                .filter(header -> header.name.equalsIgnoreCase(name))
                .map(Header::value)
                .findFirst();
    }
}
