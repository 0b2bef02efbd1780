package dev.usher.media;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.usher.db.Row;
import dev.usher.db.Tx;
import dev.usher.json.Json;
import dev.usher.xdm.Event;
import dev.usher.xdm.FieldPath;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Keeps each closed playback's schedule-start events true to the stored programs: when the playback closes, and again,
 * a page at a time, after its stretch of the schedule has changed.
 */
public final class ScheduleMatcher {
    private static final int PER_STEP = 500;

    private ScheduleMatcher() {}

    /** @param eventIds the schedule-start events that it has so far */
    record Viewing(String id, Opening opening, long startedAt, long endedAt, Ranges watched, List<String> eventIds) {

        static Viewing of(PlaybackRows.Working closed) {
            Timeline.Summary summary = closed.playback().summary();
            return new Viewing(
                    closed.id(), closed.opening(), summary.startedAt(), summary.lastAt(), summary.watched(), List.of());
        }
    }

    private record Job(long id, long from, long to, long afterEndedAt, String afterId) {}

    static ScheduleChanges match(Tx tx, List<Viewing> viewings) {
        ScheduleChanges changes = new ScheduleChanges(new ArrayList<>(), new ArrayList<>());
        List<Viewing> known = viewings.stream()
                .filter(viewing -> !viewing.opening().identities().isEmpty())
                .toList();
        if (known.isEmpty()) {
            return changes;
        }
        Instant from = Instant.ofEpochMilli(
                known.stream().mapToLong(Viewing::startedAt).min().orElseThrow());
        Instant to = Instant.ofEpochMilli(
                known.stream().mapToLong(Viewing::endedAt).max().orElseThrow());
        Map<String, Map<String, List<Program>>> programs = Programs.between(tx, from, to).stream()
                .map(Programs.Uploaded::program)
                .collect(Collectors.groupingBy(
                        Program::filterPath, TreeMap::new, Collectors.groupingBy(Program::filterValue)));
        Map<String, List<String>> changed = new HashMap<>();
        for (Viewing viewing : known) {
            List<Event> events = programs.isEmpty() ? List.of() : events(viewing, programs);
            List<String> ids = events.stream().map(Event::id).toList();
            if (!ids.equals(viewing.eventIds())) {
                changed.put(viewing.id(), ids);
                events.stream()
                        .filter(event -> !viewing.eventIds().contains(event.id()))
                        .forEach(changes.added()::add);
                viewing.eventIds().stream().filter(id -> !ids.contains(id)).forEach(changes.retractedIds()::add);
            }
        }
        tx.batch(
                "UPDATE playback SET schedule_events = ? WHERE id = ?",
                changed.entrySet(),
                one -> Tx.row(one.getValue(), one.getKey()));
        return changes;
    }

    private static List<Event> events(Viewing viewing, Map<String, Map<String, List<Program>>> programsByFilter) {
        ObjectNode xdm =
                Reporting.xdm(viewing.id(), viewing.opening(), viewing.opening().content());
        return programsByFilter.entrySet().stream()
                .flatMap(filter -> filter
                        .getValue()
                        .getOrDefault(
                                Program.comparable(FieldPath.parse(filter.getKey(), "filterPath")
                                        .read(xdm)
                                        .asText()),
                                List.of())
                        .stream())
                .filter(program -> program.start().toEpochMilli() < viewing.endedAt()
                        && viewing.startedAt() < program.end().toEpochMilli())
                .map(program -> Reporting.scheduleStart(
                        viewing.id(),
                        viewing.opening(),
                        program,
                        viewing.watched()
                                .overlap(
                                        program.start().toEpochMilli(),
                                        program.end().toEpochMilli())))
                .toList();
    }

    /** Has the playbacks during these programs matched again. */
    static void rematch(Tx tx, List<Program> programs) {
        if (!programs.isEmpty()) {
            Instant from = Collections.min(programs.stream().map(Program::start).toList());
            Instant to = Collections.max(programs.stream().map(Program::end).toList());
            tx.update(
                    "INSERT INTO schedule_job (from_at, to_at, after_ended_at, after_id) VALUES (?, ?, ?, '')",
                    from,
                    to,
                    from);
        }
    }

    public static boolean hasJob(Tx tx) {
        return tx.number("SELECT 1 FROM schedule_job LIMIT 1") > 0;
    }

    public static ScheduleChanges continueJob(Tx tx) {
        Job job = tx.first(
                        "SELECT * FROM schedule_job ORDER BY id LIMIT 1",
                        row -> new Job(
                                row.number("id"),
                                row.number("from_at"),
                                row.number("to_at"),
                                row.number("after_ended_at"),
                                row.text("after_id")))
                .orElseThrow();
        // The upper bound on the end keeps an old schedule from reading every playback since.
        List<Viewing> page = tx.list(
                """
                SELECT id, opening, started_at, ended_at, watched, COALESCE(schedule_events, '[]') AS schedule_events FROM playback
                WHERE (ended_at, id) > (?, ?) AND ended_at < ? AND started_at + 0 < ?
                ORDER BY ended_at, id LIMIT ?""",
                ScheduleMatcher::viewing,
                job.afterEndedAt(),
                job.afterId(),
                job.to() + 2 * Playback.LONGEST_MS,
                job.to(),
                PER_STEP);
        if (page.size() < PER_STEP) {
            tx.update("DELETE FROM schedule_job WHERE id = ?", job.id());
        } else {
            Viewing last = page.get(PER_STEP - 1);
            tx.update(
                    "UPDATE schedule_job SET after_ended_at = ?, after_id = ? WHERE id = ?",
                    last.endedAt(),
                    last.id(),
                    job.id());
        }
        return match(tx, page);
    }

    private static Viewing viewing(Row row) throws SQLException {
        return new Viewing(
                row.text("id"),
                row.json("opening", Opening.class),
                row.number("started_at"),
                row.number("ended_at"),
                row.json("watched", Ranges.class),
                Json.readList(row.text("schedule_events"), String.class));
    }
}
