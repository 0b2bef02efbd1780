package dev.usher.destination;

import dev.usher.json.Fields;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The attributes that a destination takes.
 *
 * @param freeForm whether any attribute may be mapped. A free-form one reaches templates as {@code {"value": …}}, or as
 *     <code>{}</code> if the profile lacks it; a predefined one as its plain value, or not at all
 */
public record ProfileSchema(
        List<DataField> profileFields,
        boolean freeForm,
        List<RequiredMapping> requiredMappings,
        boolean requiredMappingsOnly) {

    /** @param source null if whoever activates chooses it */
    public record RequiredMapping(
            @Nullable String sourceType, @Nullable String source, String destination) {}

    static ProfileSchema parse(Fields config) {
        List<DataField> fields = DataField.parseAll(config, "profileFields");
        if (config.has("segmentNamespaceAllowList") && config.has("segmentNamespaceDenyList")) {
            throw config.bad("segmentNamespaceDenyList", "cannot be given together with segmentNamespaceAllowList");
        }
        return new ProfileSchema(
                fields,
                fields.isEmpty() || config.flag("useCustomerSchemaForAttributeMapping", false),
                config.objects("requiredMappings").stream()
                        .map(mapping -> new RequiredMapping(
                                mapping.optionalText("sourceType").orElse(null),
                                mapping.optionalText("source").orElse(null),
                                mapping.text("destination")))
                        .toList(),
                config.flag("requiredMappingsOnly", false));
    }
}
