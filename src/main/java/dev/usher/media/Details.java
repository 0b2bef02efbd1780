package dev.usher.media;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a player says about its content, or about an ad break, ad, chapter, error or change of states.
 *
 * @param xdm under XDM's field names, as in {@code sessionDetails}
 * @param contextData for the analytics feed only; it never reaches a profile
 */
public record Details(ObjectNode xdm, Map<String, String> customMetadata, Map<String, String> contextData) {

    public static Details of(ObjectNode xdm) {
        return new Details(xdm, Map.of(), Map.of());
    }

    /** These details, with the other's taking the place of any that have the same name. */
    Details overlaidWith(Details other) {
        return new Details(
                xdm.deepCopy().setAll(other.xdm),
                merged(customMetadata, other.customMetadata),
                merged(contextData, other.contextData));
    }

    private static Map<String, String> merged(Map<String, String> first, Map<String, String> second) {
        Map<String, String> both = new LinkedHashMap<>(first);
        both.putAll(second);
        return both;
    }
}
