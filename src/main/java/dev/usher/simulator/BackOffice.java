package dev.usher.simulator;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** What the media company itself sends: its subscribers, and the schedule of its live channel. */
record BackOffice(Server server, String adminToken) {
    static final Duration SCHEDULE_AHEAD = Duration.ofHours(12);
    private static final long SLOT_SECONDS = 1800;
    private static final String BATCHES = "/data/foundation/import/batches";
    private static final List<String> PROGRAMS = List.of("Harbour Cup Match", "The Touchline", "Regatta Highlights");

    void addSubscriber(Map<String, String> identities, String firstName, String plan) {
        ObjectNode record = Simulator.identified(identities).put("plan", plan);
        record.putObject("person").putObject("name").put("firstName", firstName);
        server.send("POST", "/admin/v1/records", record, adminToken);
    }

    /** A slot always has the same id and program, so uploading it again changes nothing. */
    void uploadSchedule(Instant now) {
        List<ObjectNode> programs = LongStream.rangeClosed(
                        now.getEpochSecond() / SLOT_SECONDS - 4,
                        now.plus(SCHEDULE_AHEAD).getEpochSecond() / SLOT_SECONDS)
                .mapToObj(BackOffice::program)
                .toList();
        String batch = BATCHES + "/"
                + Json.read(server.send("POST", BATCHES, Map.of("datasetId", "schedules"), adminToken)
                                .body())
                        .path("id")
                        .asText();
        server.send("PUT", batch + "/datasets/schedules/files/live.json", programs, adminToken);
        server.send("POST", batch + "?action=COMPLETE", "", adminToken);
    }

    private static ObjectNode program(long slot) {
        Instant start = Instant.ofEpochSecond(slot * SLOT_SECONDS);
        String name = PROGRAMS.get((int) (slot % PROGRAMS.size()));
        ObjectNode program = Json.object()
                .put("_id", Title.LIVE.channel() + "-" + slot)
                .put("scheduleDate", LocalDate.ofInstant(start, ZoneOffset.UTC).toString());
        program.putObject("mediaProgramDetails")
                .put("name", name)
                .put("length", SLOT_SECONDS)
                .put("startTimestamp", start.toString());
        program.putObject("scheduleFilter")
                .put("filterPath", "xdm.mediaReporting.sessionDetails.channel")
                .put("filterValue", Title.LIVE.channel());
        program.putObject("defaultMetadata").put("show", name);
        return program;
    }
}
