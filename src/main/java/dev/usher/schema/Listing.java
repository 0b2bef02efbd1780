package dev.usher.schema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.http.Call;
import dev.usher.json.BadInput;
import dev.usher.json.Json;
import java.net.URLEncoder;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The registry's lists: filtered by {@code property}, sorted by {@code orderby}, and paged by a sort value. */
final class Listing {
    private static final int MAX_PAGE = 300;
    private static final Pattern FILTER = Pattern.compile("(.+?)(==|!=)(.*)");

    private Listing() {}

    static List<ObjectNode> filtered(Call call, Stream<ObjectNode> all) {
        Stream<ObjectNode> kept = all;
        for (String filter : call.context().queryParam("property").stream()
                .flatMap(given -> Stream.of(given.split(",(?=[^,]+[=!]=)")))
                .toList()) {
            Matcher parts = FILTER.matcher(filter);
            if (!parts.matches()) {
                throw new BadInput("property", "must be field==value or field!=value");
            }
            kept = kept.filter(item -> holds(item.path(parts.group(1)), parts.group(3))
                    == parts.group(2).equals("=="));
        }
        return kept.toList();
    }

    private static boolean holds(JsonNode field, String value) {
        return field.asText().equals(value)
                || field.valueStream().anyMatch(item -> item.asText().equals(value));
    }

    static ObjectNode page(Call call, Stream<ObjectNode> all, String idField, Function<ObjectNode, JsonNode> view) {
        String orderBy = call.query("orderby").orElse(idField);
        String field = orderBy.replaceFirst("^[-+ ]", "");
        Comparator<String> order = orderBy.startsWith("-") ? Comparator.reverseOrder() : Comparator.naturalOrder();
        Function<ObjectNode, String> key = item -> item.path(field).asText();
        List<ObjectNode> rest = filtered(call, all).stream()
                .filter(item -> call.query("start")
                        .map(start -> order.compare(key.apply(item), start) > 0)
                        .orElse(true))
                .sorted(Comparator.comparing(key, order))
                .toList();
        long limit = call.queryNumber("limit", 0, 500, MAX_PAGE);
        int end = (int) Math.min(rest.size(), limit == 0 ? MAX_PAGE : Math.min(limit, MAX_PAGE));
        // The next page starts after a value, so all the items with that value must be on this one.
        while (end < rest.size() && key.apply(rest.get(end)).equals(key.apply(rest.get(end - 1)))) {
            end++;
        }
        String next = end < rest.size() ? key.apply(rest.get(end - 1)) : null;
        ObjectNode page = Json.object();
        page.putArray("results").addAll(rest.subList(0, end).stream().map(view).toList());
        page.putObject("_page").put("orderby", orderBy).put("next", next).put("count", end);
        ObjectNode links = page.putObject("_links").putNull("next");
        if (next != null) {
            String others =
                    requireNonNullElse(call.context().request().query(), "").replaceAll("(^|&)start=[^&]*", "");
            links.putObject("next")
                    .put(
                            "href",
                            call.context().request().path() + "?" + others + "&start="
                                    + URLEncoder.encode(next, UTF_8));
        }
        return page;
    }
}
