package dev.usher.importer;

import dev.usher.audience.Loads;
import dev.usher.dataprep.DataPath;
import dev.usher.dataprep.Mappings;
import dev.usher.dataset.Dataset;
import dev.usher.profile.Consent;
import dev.usher.schema.Schema;
import dev.usher.xdm.IdentityMap;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Works out which paths of a profile an import may write. */
final class Writes {
    /** A record may hold its attributes under these. */
    private static final Set<String> WRAPPERS = Set.of("xdm", "attributes");

    private Writes() {}

    static Set<String> of(Dataset dataset, Schema schema, @Nullable Mappings mappings, ImportOptions options) {
        if (schema.content() == Schema.Content.LOOKUPS) {
            return Set.of(Loads.LOOKUP_ROWS);
        } else if (!dataset.feedsProfiles()) {
            return Set.of();
        } else if (schema.content() == Schema.Content.EVENTS) {
            // An event may also carry a choice, or close a playback.
            return Set.of(Loads.EVENTS, IdentityMap.FIELD, Consent.FIELD, "viewing");
        }
        Set<String> paths = new HashSet<>(List.of(IdentityMap.FIELD));
        options.listKey().ifPresent(list -> paths.add(list.path()));
        if (mappings == null) {
            paths.add(Loads.ANY_FIELD);
        } else {
            mappings.all().forEach(mapping -> paths.add(pathOf(mapping.target())));
        }
        return paths;
    }

    /** It ends at an array, which a record replaces as a whole. */
    private static String pathOf(DataPath target) {
        String path = target.steps().stream()
                .map(DataPath.Step::name)
                .takeWhile(Objects::nonNull)
                .dropWhile(WRAPPERS::contains)
                .collect(Collectors.joining("."));
        return path.isEmpty() ? Loads.ANY_FIELD : path;
    }
}
