package dev.usher.schema;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.usher.http.Call;
import dev.usher.http.Endpoint;
import dev.usher.http.Failures;
import dev.usher.http.Patches;
import dev.usher.http.Problem;
import dev.usher.http.Reply;
import dev.usher.http.Routes;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The Schema Registry API. An {@code Accept} that names none of Adobe's forms gets the stored document. */
public record RegistryRoutes(Registry registry) {
    private static final String ROOT = "/data/foundation/schemaregistry";
    private static final String DESCRIPTORS = ROOT + "/tenant/descriptors";
    private static final String OWN = ROOT + "/tenant/:kind";
    private static final int BODY_LIMIT = 256 * 1024;
    private static final Pattern ACCEPT =
            Pattern.compile("application/vnd\\.adobe\\.([\\w-]+)\\+json\\s*(?:;\\s*version=\"?(\\d+))?");
    private static final List<String> LOOKUPS =
            List.of("xed", "xed-full", "xed-notext", "xed-full-notext", "xed-full-desc");

    public void mount(Routes routes) {
        routes.viewer()
                .get(ROOT + "/stats", worded(this::stats))
                .get(DESCRIPTORS, worded(this::descriptors))
                .get(DESCRIPTORS + "/:id", worded(call -> Reply.ok(registry.descriptor(call.path("id")))))
                .get(ROOT + "/:container/:kind", worded(this::list))
                .get(ROOT + "/:container/:kind/:id", worded(this::show));
        routes.admin()
                .withBodyLimit(BODY_LIMIT)
                .post(DESCRIPTORS, worded(call -> Reply.json(201, registry.putDescriptor(null, call.fields()))))
                .put(
                        DESCRIPTORS + "/:id",
                        worded(call -> Reply.json(
                                201,
                                registry.putDescriptor(call.path("id"), call.fields())
                                        .deepCopy()
                                        .retain("@id"))))
                .delete(DESCRIPTORS + "/:id", worded(call -> {
                    registry.deleteDescriptor(call.path("id"));
                    return Reply.empty(204);
                }))
                .post(OWN, worded(call -> Reply.json(201, registry.create(kind(call), call.fields()))))
                .put(
                        OWN + "/:id",
                        worded(call -> Reply.ok(registry.update(kind(call), call.path("id"), 0, old -> call.fields()))))
                .patch(
                        OWN + "/:id",
                        worded(call -> Reply.ok(
                                registry.update(kind(call), call.path("id"), 1, old -> patched(call.json(), old)))))
                .delete(OWN + "/:id", worded(call -> {
                    registry.delete(kind(call), call.path("id"));
                    return Reply.empty(204);
                }));
    }

    /** Puts refusals in the registry's own words. */
    private static Endpoint worded(Endpoint endpoint) {
        return call -> {
            try {
                return endpoint.answer(call);
            } catch (BadInput e) {
                return refusal(
                        e.field().equals("Accept") ? 1007 : 1500, new Problem(400, String.valueOf(e.getMessage())));
            } catch (Problem e) {
                return refusal(e.status() == 404 ? 1010 : 1500, e);
            }
        };
    }

    private static Reply refusal(int code, Problem problem) {
        return Reply.text(
                problem.status(),
                Failures.PROBLEM_JSON,
                Json.write(Json.object()
                        .put("type", "http://ns.adobe.com/aep/errors/XDM-" + code + "-" + problem.status())
                        .put("title", problem.title())
                        .put("status", problem.status())
                        .put("detail", problem.detail())));
    }

    private static Kind kind(Call call) {
        return Kind.inPath(call.path("kind"));
    }

    private static String form(Call call, List<String> allowed) {
        Matcher accept = ACCEPT.matcher(call.header("Accept").orElse(""));
        if (!accept.find()) {
            return allowed.get(0);
        } else if (!allowed.contains(accept.group(1))) {
            throw new BadInput(
                    "Accept",
                    "must be application/vnd.adobe.FORM+json, where FORM is one of " + String.join(", ", allowed));
        } else if (accept.group(2) != null && !accept.group(2).equals("1")) {
            throw new BadInput(
                    "Accept", "asks for version " + accept.group(2) + "; every resource is at major version 1");
        }
        return accept.group(1);
    }

    private Reply list(Call call) {
        Kind kind = kind(call);
        String container = call.path("container");
        if (!container.matches("global|tenant")) {
            throw new Problem(404, "The containers are global and tenant.");
        }
        boolean brief = form(call, List.of("xed", "xed-id")).equals("xed-id");
        return Reply.ok(Listing.page(
                call,
                registry.catalogue()
                        .resources()
                        .filter(kind::is)
                        .filter(one -> one.path("meta:containerId").asText().equals(container)),
                "$id",
                one -> brief ? one.deepCopy().retain("title", "$id", "meta:altId", "version") : one));
    }

    private Reply show(Call call) {
        String form = form(call, LOOKUPS);
        ObjectNode stored = registry.get(call.path("container"), kind(call), call.path("id"));
        ObjectNode shown = form.contains("full") ? registry.catalogue().full(stored) : stored.deepCopy();
        if (form.endsWith("notext")) {
            dropText(shown);
        } else if (form.endsWith("desc")) {
            shown.putArray("meta:descriptors")
                    .addAll(registry.catalogue().descriptorsOf(stored.get("$id").asText()));
        }
        return Reply.ok(shown);
    }

    private static void dropText(JsonNode node) {
        if (node instanceof ObjectNode field) {
            field.remove(List.of("title", "description"));
            Stream.of("properties", "definitions", "allOf")
                    .forEach(key -> field.path(key).forEach(RegistryRoutes::dropText));
            dropText(field.path("items"));
        }
    }

    private Reply descriptors(Call call) {
        String form = form(call, List.of("xdm", "xdm-id", "xdm-link", "xdm-v2", "xdm-v2-id", "xdm-v2-link"));
        Function<ObjectNode, JsonNode> view = one -> form.endsWith("-id")
                ? one.get("@id")
                : form.endsWith("-link")
                        ? TextNode.valueOf(
                                "/tenant/descriptors/" + one.get("@id").asText())
                        : one;
        Stream<ObjectNode> all = registry.catalogue().descriptors().values().stream();
        return Reply.ok(
                form.contains("v2")
                        ? Listing.page(call, all, "@id", view)
                        : Listing.filtered(call, all).stream()
                                .collect(Collectors.groupingBy(
                                        one -> one.get("@type").asText(),
                                        Collectors.mapping(view, Collectors.toList()))));
    }

    private Reply stats(Call call) {
        ObjectNode stats = Json.object()
                .put("imsOrg", call.header("x-gw-ims-org-id").orElse(""))
                .put("tenantId", Registry.TENANT);
        for (Kind kind : Kind.values()) {
            stats.withObjectProperty("counts")
                    .put(
                            kind.word(),
                            registry.catalogue()
                                    .resources()
                                    .filter(one -> kind.is(one)
                                            && !Standard.BY_ID.containsKey(
                                                    one.get("$id").asText()))
                                    .count());
        }
        return Reply.ok(stats);
    }

    /** A path may start at a field's name, leaving out the {@code definitions} and {@code properties} above it. */
    private static Fields patched(JsonNode patch, ObjectNode resource) {
        for (JsonNode operation : patch) {
            String path = operation.path("path").asText();
            String[] steps = path.split("/");
            if (operation instanceof ObjectNode editable && steps.length > 2 && !resource.has(steps[1])) {
                Stream.concat(
                                Stream.of(""),
                                resource.path("definitions")
                                        .propertyStream()
                                        .map(part -> "/definitions/" + part.getKey()))
                        .filter(holder -> resource.at(holder + "/properties").has(steps[1]))
                        .findFirst()
                        .ifPresent(holder -> editable.put("path", holder + "/properties" + path));
            }
        }
        return Patches.apply(patch, resource);
    }
}
