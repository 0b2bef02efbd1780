package dev.usher.config;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Translates between the stored things of one kind and their files, in which names stand for ids. */
interface Section {
    /** Each thing's name, by its id. */
    Map<String, String> names();

    /** As its file would have it, with any secrets. It must not be shown: see {@link #shown}. */
    ObjectNode read(String id);

    /** As {@link #read}, with a mask for each secret that is not a reference. */
    default ObjectNode shown(String id) {
        return read(id);
    }

    /**
     * Creates or replaces. A complaint names the field as the file has it.
     *
     * @param id null for a new one
     * @param file may be changed
     */
    void put(@Nullable String id, Fields file);

    default List<String> warnings(String id) {
        return List.of();
    }

    /** Runs a change whose complaints name fields by the keys of {@code inFile}, and has them use its values. */
    static void renaming(Map<String, String> inFile, Runnable change) {
        try {
            change.run();
        } catch (BadInput e) {
            throw inFile.entrySet().stream()
                    .filter(name -> e.field().startsWith(name.getKey()))
                    .findFirst()
                    .<BadInput>map(name -> new BadInput(
                            name.getValue() + e.field().substring(name.getKey().length()), e.reason()))
                    .orElse(e);
        }
    }
}
