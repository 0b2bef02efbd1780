package dev.usher.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.journal.Entry;
import dev.usher.json.Json;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.ProfileRecord;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A record on its way into a dataset.
 *
 * @param live present for an event of a datastream
 * @param place present for a row of an imported file
 * @param asOf when its import was started, which is the time of a profile row that has none of its own
 * @param mark puts someone on a list or takes them off. It has a time of its own, and no schema stands in its way
 */
public record Submission(
        String datasetId,
        ObjectNode record,
        @Nullable Live live,
        @Nullable Place place,
        @Nullable Instant asOf,
        @Nullable ProfileRecord mark) {
    public Submission(String datasetId, ObjectNode record, @Nullable Live live, @Nullable Place place) {
        this(datasetId, record, live, place, null, null);
    }

    /**
     * @param data what was sent beside {@code xdm}, for the mapping set to read
     * @param contextData present if the datastream forwards its events
     */
    public record Live(
            String datastreamId,
            @Nullable String mappingSetId,
            @Nullable JsonNode data,
            @Nullable Map<String, String> contextData) {}

    public record Place(String batchId, String file, long line) {}

    public static Submission of(String datasetId, ObjectNode record) {
        return new Submission(datasetId, record, null, null);
    }

    public static Submission imported(String datasetId, ObjectNode record, Instant asOf, @Nullable ProfileRecord mark) {
        return new Submission(datasetId, record, null, null, asOf, mark);
    }

    /** One that leaves no row in the dataset. */
    public static Submission ofMark(ProfileRecord mark) {
        return new Submission(mark.datasetId(), Json.object(), null, null, null, mark);
    }

    public Submission with(ObjectNode other) {
        return new Submission(datasetId, other, live, place, asOf, mark);
    }

    public Entry entry(Instant receivedAt) {
        String key = IdentityMap.read(record).stream()
                .map(item -> item.identity().key())
                .findFirst()
                .orElse(datasetId);
        return new Entry(Entry.Kind.SUBMISSION, key, receivedAt, Json.write(this));
    }
}
