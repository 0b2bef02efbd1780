package dev.usher.http;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A list on Usher's own routes. {@code next} goes into the {@code after} parameter, and is null on the last page. */
@JsonInclude(JsonInclude.Include.ALWAYS)
public record Page<T>(List<T> items, @Nullable String next) {

    public static <T> Page<T> whole(List<T> items) {
        return new Page<>(items, null);
    }

    /** @param fetched up to {@code limit + 1} items; the extra one only shows that there are more */
    public static <T> Page<T> of(List<T> fetched, int limit, Function<T, String> cursor) {
        return fetched.size() <= limit
                ? whole(fetched)
                : new Page<>(fetched.subList(0, limit), cursor.apply(fetched.get(limit - 1)));
    }
}
