package dev.usher.activation;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.destination.Transformation;
import dev.usher.json.Json;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Where one of the destination's identities or attributes comes from.
 *
 * @param source a namespace code, an attribute's path or, if {@code calculated}, a Data Prep expression
 * @param target one of the destination's namespace codes, or else an attribute's name
 */
public record Mapping(
        boolean fromIdentity,
        String source,
        boolean toIdentity,
        String target,
        Transformation transformation,
        boolean calculated) {
    static final String IDENTITY_PREFIX = "identityMap.";
    private static final Pattern HASHED = Pattern.compile("\\p{XDigit}{64}");

    /** A value that is a hash already is not hashed again. */
    String transform(String value) {
        return transformation != Transformation.NONE && HASHED.matcher(value).matches()
                ? value.toLowerCase(Locale.ROOT)
                : transformation.apply(value);
    }

    /** As a user would write it. */
    public ObjectNode view() {
        ObjectNode view = Json.object()
                .put(calculated ? "expression" : "source", (fromIdentity ? IDENTITY_PREFIX : "") + source)
                .put("target", (toIdentity ? IDENTITY_PREFIX : "") + target);
        return transformation == Transformation.NONE ? view : view.put("transformation", MappingReader.SHA256);
    }
}
