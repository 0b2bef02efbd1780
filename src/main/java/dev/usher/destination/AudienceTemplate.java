package dev.usher.destination;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.outbound.Header;
import dev.usher.outbound.Request;
import dev.usher.outbound.Response;
import dev.usher.template.Format;
import dev.usher.template.RenderFailure;
import dev.usher.template.Template;
import dev.usher.xdm.FieldPath;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls that create, rename and delete an audience at the partner. This builds and reads them; it sends nothing. */
public final class AudienceTemplate {
    private static final Pattern MACRO = Pattern.compile("\\{\\{\\{?([^{}]*)}?}}");
    private static final int MAX_ERROR_CHARS = 500;

    private final Map<Event, Exchange> exchanges = new EnumMap<>(Event.class);
    private final List<Map.Entry<FieldPath, UserPattern>> validations;
    private final EnvSecrets environment;

    public enum Event {
        CREATE("create"),
        UPDATE("update"),
        DELETE("delete"),
        VALIDATE("validate"),
        CREATE_DESTINATION("createDestination"),
        UPDATE_DESTINATION("updateDestination"),
        DELETE_DESTINATION("deleteDestination");

        private final String key;

        Event(String key) {
            this.key = key;
        }
    }

    /** @param alias null until the partner has given one */
    public record Audience(
            String id,
            String name,
            String description,
            @Nullable String alias) {}

    /** The variable {@code destination}. As in Adobe's, it describes the activation. */
    public record Instance(String id, String name, String sandboxName) {}

    /** @param audience null for the events about the destination */
    public record Context(
            @Nullable Audience audience,
            Instance destination,
            ObjectNode customerData,
            @Nullable String accessToken,
            Instant now) {

        private ObjectNode variables() {
            ObjectNode variables = Json.object().put("oauth2ServiceAccessToken", accessToken);
            variables.putObject("authData").put("accessToken", accessToken);
            variables.set("segment", audience == null ? Json.object() : Json.tree(audience));
            variables.set("destination", Json.tree(destination));
            return variables.set("customerData", customerData);
        }
    }

    private record Exchange(
            String method,
            Part url,
            List<HeaderTemplate> headers,
            @Nullable JsonNode body,
            Map<String, Part> bodyTexts,
            Map<String, String> responseFields,
            List<String> errorFields) {}

    AudienceTemplate(Fields document, EnvSecrets environment) {
        this.environment = environment;
        Fields events = document.object("metadataTemplate");
        for (Event event : Event.values()) {
            if (!events.objectOrEmpty(event.key).names().isEmpty()) {
                exchanges.put(event, exchange(events.object(event.key)));
            }
        }
        validations = Stream.concat(document.objects("validations").stream(), events.objects("validations").stream())
                .map(rule -> {
                    String field = rule.text("field");
                    return Map.entry(
                            FieldPath.parse(field.contains(".") ? field : "segment." + field, rule.pathOf("field")),
                            UserPattern.parse(rule, "regex"));
                })
                .toList();
    }

    private static Exchange exchange(Fields event) {
        Fields wrapper = event.objectOrEmpty("requestBody");
        JsonNode body = wrapper.has("json") ? wrapper.value("json") : null;
        if (body == null && !wrapper.names().isEmpty()) {
            throw wrapper.bad("json", "is required; the body goes under it");
        }
        Map<String, Part> texts = new HashMap<>();
        if (body != null) {
            mapTexts(body, text -> {
                Part.refuseReferences(text, wrapper.pathOf("json"));
                String pebble = text.replace("{{{", "{{").replace("}}}", "}}");
                texts.put(text, new Part("requestBody", Template.parse(pebble, wrapper.pathOf("json")), Format.TEXT));
                return text;
            });
        }
        Map<String, String> fields = new LinkedHashMap<>();
        event.objects("responseFields").forEach(field -> fields.put(field.text("name"), macros(field)));
        return new Exchange(
                RequestTemplate.methodOf(event),
                RequestTemplate.urlOf(event),
                HeaderTemplate.parseAll(event),
                body,
                texts,
                fields,
                event.objects("responseErrorFields").stream()
                        .map(AudienceTemplate::macros)
                        .toList());
    }

    private static String macros(Fields field) {
        String text = field.text("value", 1000);
        MACRO.matcher(text)
                .results()
                .forEach(macro -> FieldPath.parse(macro.group(1).strip(), field.pathOf("value")));
        return text;
    }

    private static JsonNode mapTexts(JsonNode node, UnaryOperator<String> change) {
        if (node.isObject()) {
            ObjectNode copy = Json.object();
            node.properties().forEach(field -> copy.set(field.getKey(), mapTexts(field.getValue(), change)));
            return copy;
        } else if (node.isArray()) {
            return Json.array()
                    .addAll(node.valueStream()
                            .map(item -> mapTexts(item, change))
                            .toList());
        }
        return node.isTextual() ? TextNode.valueOf(change.apply(node.textValue())) : node;
    }

    public boolean has(Event event) {
        return exchanges.containsKey(event);
    }

    /** Applies the template's patterns, and throws {@link BadInput} for the first that does not match. */
    public void validate(Context context) {
        ObjectNode variables = context.variables();
        validations.forEach(rule -> rule.getValue()
                .check(rule.getKey().read(variables).asText(), rule.getKey().toString()));
    }

    /**
     * Empty if the template has no call for this event.
     *
     * @throws RenderFailure with a message for users
     */
    public Optional<Request> request(Event event, Context context) {
        return Optional.ofNullable(exchanges.get(event)).map(exchange -> {
            ObjectNode variables = context.variables();
            List<String> warnings = new ArrayList<>();
            String url = exchange.url.render(variables, context.now, warnings).strip();
            if (!warnings.isEmpty()) {
                // DELETE /audiences/ is quite another call than DELETE /audiences/42.
                throw new RenderFailure("The audience template's " + event.key + " " + warnings.get(0));
            }
            RequestTemplate.checkUrl(url, warnings);
            List<Header> headers = exchange.headers.stream()
                    .map(header -> header.render(variables, context.now, environment, warnings))
                    .toList();
            if (exchange.body == null) {
                return new Request(exchange.method, url, headers, "");
            }
            JsonNode body = mapTexts(
                    exchange.body,
                    text -> requireNonNull(exchange.bodyTexts.get(text)).render(variables, context.now, warnings));
            Request request = new Request(exchange.method, url, headers, Json.write(body));
            return request.header("Content-Type").isPresent()
                    ? request
                    : request.with("Content-Type", "application/json");
        });
    }

    /** Whether this event's response should give an alias, so that its absence is a failure. */
    public boolean expectsAlias(Event event) {
        return aliasField(event).isPresent();
    }

    private Optional<String> aliasField(Event event) {
        return Optional.ofNullable(exchanges.get(event))
                .map(exchange -> exchange.responseFields.get("externalAudienceId"));
    }

    /** The partner's id for the audience. */
    public Optional<String> alias(Event event, Response response) {
        return aliasField(event).map(text -> fill(text, response)).filter(alias -> !alias.isBlank());
    }

    /** What the partner said, by the template's error fields or else the start of the body. Not masked. */
    public String error(Event event, Response response) {
        String said = Stream.ofNullable(exchanges.get(event))
                .flatMap(exchange -> exchange.errorFields.stream())
                .map(text -> fill(text, response))
                .filter(text -> !text.isBlank())
                .collect(Collectors.joining("; "));
        String text = (said.isEmpty() ? response.body() : said).strip();
        return "The partner answered " + response.status()
                + (text.isEmpty() ? "." : ": " + text.substring(0, Math.min(text.length(), MAX_ERROR_CHARS)));
    }

    /** Adobe's examples reach the body as {@code body}, {@code response}, {@code root}, or with no prefix at all. */
    private static String fill(String text, Response response) {
        JsonNode body = response.json();
        ObjectNode named = Json.object();
        Stream.of("body", "response", "root", "error").forEach(name -> named.set(name, body));
        return MACRO.matcher(text).replaceAll(macro -> {
            String path = macro.group(1).strip();
            if (path.startsWith("headers.")) {
                return Matcher.quoteReplacement(
                        response.header(path.substring("headers.".length())).orElse(""));
            }
            JsonNode value = Stream.of(path, path.replaceFirst("^response\\.", ""))
                    .map(spelling -> FieldPath.parse(spelling, ""))
                    .flatMap(field -> Stream.of(field.read(body), field.read(named)))
                    .filter(found -> !found.isMissingNode() && !found.isNull())
                    .findFirst()
                    .orElse(MissingNode.getInstance());
            return Matcher.quoteReplacement(value.isContainerNode() ? Json.write(value) : value.asText());
        });
    }
}
