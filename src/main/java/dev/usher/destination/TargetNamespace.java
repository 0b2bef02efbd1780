package dev.usher.destination;

import dev.usher.json.Fields;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * An identity namespace that a destination takes.
 *
 * @param code as the document writes it
 * @param acceptedGlobalNamespaces the source namespaces it names, each with the transformation it forces on them
 * @param transformation what a mapping from an attribute or a custom namespace may opt in to
 */
public record TargetNamespace(
        String code,
        boolean required,
        boolean acceptsAttributes,
        boolean acceptsCustomNamespaces,
        Map<String, Transformation> acceptedGlobalNamespaces,
        Transformation transformation) {

    static List<TargetNamespace> parseAll(Fields destination) {
        Fields all = destination.objectOrEmpty("identityNamespaces");
        if (all.names().isEmpty()) {
            throw destination.bad("identityNamespaces", "must name at least one namespace, such as {\"ECID\": {}}");
        }
        Set<String> keys = new HashSet<>();
        List<TargetNamespace> namespaces = new ArrayList<>();
        for (String code : all.names()) {
            TargetNamespace namespace = parse(code, all.objectOrEmpty(code));
            if (code.isBlank() || !keys.add(namespace.key())) {
                throw all.bad(code, "must not be empty, or differ from another namespace only in letter case");
            }
            namespaces.add(namespace);
        }
        return List.copyOf(namespaces);
    }

    private static TargetNamespace parse(String code, Fields namespace) {
        Fields accepted = namespace.objectOrEmpty("acceptedGlobalNamespaces");
        Map<String, Transformation> sources = new LinkedHashMap<>();
        for (String source : accepted.names()) {
            sources.put(source, Transformation.parse(accepted.objectOrEmpty(source), "requiredTransformation"));
        }
        return new TargetNamespace(
                code,
                namespace.flag("required", false),
                namespace.flag("acceptsAttributes", false),
                namespace.flag("acceptsCustomNamespaces", false),
                Collections.unmodifiableMap(sources),
                Transformation.parse(namespace, "transformation"));
    }

    /** Its key in a profile's {@code identityMap}. */
    public String key() {
        return code.toLowerCase(Locale.ROOT);
    }
}
