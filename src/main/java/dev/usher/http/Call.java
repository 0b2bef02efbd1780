package dev.usher.http;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import io.vertx.ext.web.RoutingContext;
import java.time.Instant;
import java.util.Optional;

/** A request with its whole body. */
public record Call(RoutingContext context, byte[] body) {
    private static final int DEFAULT_PAGE = 100;
    private static final int MAX_PAGE = 1000;
    private static final String ROLE = "usher.role";

    public String path(String name) {
        return requireNonNull(context.pathParam(name), name);
    }

    /** An empty parameter counts as absent. */
    public Optional<String> query(String name) {
        return context.queryParam(name).stream()
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    public String requiredQuery(String name) {
        return query(name).orElseThrow(() -> new BadInput(name, "is a required query parameter"));
    }

    public long queryNumber(String name, long min, long max, long fallback) {
        Optional<String> text = query(name);
        if (text.isEmpty()) {
            return fallback;
        }
        if (text.get().matches("-?\\d{1,18}")) {
            long value = Long.parseLong(text.get());
            if (value >= min && value <= max) {
                return value;
            }
        }
        throw new BadInput(name, "must be a whole number from " + min + " to " + max);
    }

    /** The constant that the parameter names, in any letter case. */
    public <E extends Enum<E>> Optional<E> queryChoice(String name, Class<E> type) {
        return query(name).map(text -> Fields.of(Json.object().put(name, text)).choice(name, type));
    }

    public Optional<Instant> queryInstant(String name) {
        // An unescaped plus sign in a URL arrives as a space.
        return query(name)
                .map(text -> Fields.of(Json.object().put(name, text.replaceAll(" (?=\\d\\d:?\\d\\d$)", "+")))
                        .instant(name));
    }

    /** The page size that the caller asks for. */
    public int limit() {
        return (int) queryNumber("limit", 1, MAX_PAGE, DEFAULT_PAGE);
    }

    public Optional<String> header(String name) {
        return Optional.ofNullable(context.request().getHeader(name));
    }

    /** Notes the caller's role, once a {@link Gate} knows it. */
    public Call as(Role role) {
        context.put(ROLE, role);
        return this;
    }

    public boolean hasRole(Role needed) {
        return context.get(ROLE, Role.ANYONE).compareTo(needed) >= 0;
    }

    public JsonNode json() {
        return Json.parse(body);
    }

    public Fields fields() {
        return Fields.of(json());
    }

    /** For routes whose body is optional. */
    public Fields fieldsOrEmpty() {
        return body.length == 0 ? Fields.of(Json.object()) : fields();
    }
}
