package dev.usher.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.usher.http.Call;
import dev.usher.http.Page;
import java.net.URLEncoder;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** URLs within the console. */
public final class Links {
    private Links() {}

    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** The call's own URL with one parameter replaced, or removed if the value is empty. */
    public static String with(Call call, String name, String value) {
        String query = Stream.concat(
                        call.context().queryParams().entries().stream()
                                .filter(given -> !given.getKey().equals(name)),
                        Stream.of(Map.entry(name, value)))
                .filter(parameter -> !parameter.getValue().isEmpty())
                .map(parameter -> encode(parameter.getKey()) + "=" + encode(parameter.getValue()))
                .collect(Collectors.joining("&"));
        return call.context().normalizedPath() + (query.isEmpty() ? "" : "?" + query);
    }

    /** @param first null on the first page; likewise {@code next} on the last */
    public record Paging(@Nullable String first, @Nullable String next) {}

    public static Paging paging(Call call, Page<?> page) {
        return new Paging(
                call.query("after").isPresent() ? with(call, "after", "") : null,
                page.next() == null ? null : with(call, "after", page.next()));
    }
}
