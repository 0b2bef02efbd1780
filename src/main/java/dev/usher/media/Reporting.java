package dev.usher.media;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import dev.usher.profile.Consent;
import dev.usher.xdm.Event;
import dev.usher.xdm.IdentityMap;
import dev.usher.xdm.Sha256;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** Writes a playback's milestones and programs as XDM events. Their ids depend only on the playback. */
final class Reporting {
    static final String SESSION = "sessionDetails";
    static final String AD_BREAK = "advertisingPodDetails";
    static final String CHAPTER = "chapterDetails";
    static final String OPEN_AVT = "openAvt";

    private static final String REPORTING = "mediaReporting";
    private static final int MAX_FLATTENED_DEPTH = 10;

    /** Custom metadata under these names stays in the list only, since the fields have a meaning of their own. */
    private static final Set<String> RESERVED = Set.of(
            "_id",
            "_data",
            "timestamp",
            "eventType",
            IdentityMap.FIELD,
            Consent.FIELD,
            REPORTING,
            "mediaProgramDetails");

    private Reporting() {}

    static Reported of(String playbackId, Opening opening, int number, Milestone milestone) {
        Details part = milestone.part();
        Details details = part == null
                ? opening.content()
                : opening.content().overlaidWith(new Details(Json.object(), part.customMetadata(), part.contextData()));
        ObjectNode xdm = xdm(playbackId, opening, details);
        ObjectNode reporting = xdm.withObjectProperty(REPORTING);
        milestone.reporting().properties().forEach(field -> {
            if (field.getValue() instanceof ObjectNode more) {
                reporting.withObjectProperty(field.getKey()).setAll(more);
            } else {
                reporting.set(field.getKey(), field.getValue());
            }
        });
        for (String name : List.of(AD_BREAK, CHAPTER)) {
            if (reporting.get(name) instanceof ObjectNode numbered) {
                numbered.put(
                        "ID",
                        Sha256.hex(opening.text("name")).substring(0, 32) + "_"
                                + numbered.path("index").asText());
            }
        }
        if (opening.attributes() != null && milestone.kind() == Milestone.Kind.CLOSE) {
            reporting.withObjectProperty(OPEN_AVT).set("attributes", opening.attributes());
        }
        // A choice made at the start must not be made again, later, by the close.
        if (milestone.kind() == Milestone.Kind.START && opening.xdm().has(Consent.FIELD)) {
            xdm.set(Consent.FIELD, opening.xdm().get(Consent.FIELD));
        }
        Event event = Event.of(
                playbackId + "-" + number, milestone.kind().eventType, Instant.ofEpochMilli(milestone.at()), xdm);
        return new Reported(event, opening.datastreamId(), details);
    }

    /** The id changes with anything that the program says, so a correction replaces the event. */
    static Event scheduleStart(String playbackId, Opening opening, Program program, long playedMs) {
        ObjectNode xdm = xdm(playbackId, opening, opening.content().overlaidWith(program.metadata()));
        xdm.withObjectProperty(REPORTING)
                .withObjectProperty(SESSION)
                .put("friendlyName", program.name())
                .put("length", program.seconds())
                .put("scheduleTimePlayed", Milestone.seconds(playedMs));
        xdm.putObject("mediaProgramDetails")
                .put("name", program.name())
                .put("length", program.seconds())
                .put("startTimestamp", program.start().toString());
        return Event.of(
                playbackId + "-" + Sha256.hex(Json.write(program)).substring(0, 16),
                "media.scheduleStart",
                program.start(),
                xdm);
    }

    /** What all of a playback's events have in common. */
    static ObjectNode xdm(String playbackId, Opening opening, Details details) {
        ObjectNode xdm = opening.xdm().deepCopy().without(List.of(Consent.FIELD, REPORTING));
        ObjectNode reporting = xdm.putObject(REPORTING);
        reporting.set(
                SESSION,
                details.xdm()
                        .deepCopy()
                        .put("ID", playbackId)
                        .put("isDownloaded", opening.mode() == Opening.Mode.DOWNLOADED));
        details.customMetadata().forEach((name, value) -> {
            reporting
                    .withArrayProperty("customMetadata")
                    .addObject()
                    .put("name", name)
                    .put("value", value);
            flatten(xdm, List.of(name.split("\\.", -1)), value);
        });
        return xdm;
    }

    private static void flatten(ObjectNode xdm, List<String> steps, String value) {
        if (RESERVED.contains(steps.get(0)) || steps.contains("") || steps.size() > MAX_FLATTENED_DEPTH) {
            return;
        }
        ObjectNode holder = xdm;
        for (String step : steps.subList(0, steps.size() - 1)) {
            if (holder.has(step) && !holder.get(step).isObject()) {
                return;
            }
            holder = holder.withObjectProperty(step);
        }
        if (!holder.path(steps.get(steps.size() - 1)).isContainerNode()) {
            holder.put(steps.get(steps.size() - 1), value);
        }
    }
}
