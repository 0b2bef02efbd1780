package dev.usher.media;

import dev.usher.db.Tx;
import dev.usher.json.BadInput;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes in uploaded programs. Programs with the same filter never overlap. */
public final class Schedules {
    private Schedules() {}

    /** Refuses programs that contradict each other. */
    public static void check(List<Program> programs) {
        Map<String, Program> byId = new HashMap<>();
        for (Program program : programs) {
            Program twin = byId.put(program.id(), program);
            if (twin != null) {
                throw twin.clashesWith(program)
                        ? overlap(twin, program, "Change the start or length of one.")
                        : new BadInput("The programs " + twin.describe() + " and " + program.describe()
                                + " have the same _id. Give each its own.");
            }
        }
        List<Program> sorted = programs.stream()
                .sorted(Comparator.comparing(Program::filterPath)
                        .thenComparing(Program::filterValue)
                        .thenComparing(Program::start))
                .toList();
        for (int i = 1; i < sorted.size(); i++) {
            if (sorted.get(i - 1).clashesWith(sorted.get(i))) {
                throw overlap(sorted.get(i - 1), sorted.get(i), "Change the start or length of one.");
            }
        }
    }

    /** Stores all or none. A program corrects the stored one with its id, and any of its name that it overlaps. */
    public static void store(Tx tx, String batchId, List<Program> programs, Instant now) {
        check(programs);
        Set<String> replaced = programs.stream().map(Program::id).collect(Collectors.toCollection(HashSet::new));
        Map<List<String>, TreeMap<Instant, Program>> byFilter = new HashMap<>();
        programs.forEach(program -> byFilter.computeIfAbsent(filter(program), key -> new TreeMap<>())
                .put(program.start(), program));
        Instant from = Collections.min(programs.stream().map(Program::start).toList());
        Instant to = Collections.max(programs.stream().map(Program::end).toList());
        for (Programs.Uploaded stored : Programs.between(tx, from, to)) {
            Program old = stored.program();
            List<Program> clashing = byFilter
                    .getOrDefault(filter(old), new TreeMap<>())
                    .headMap(old.end(), false)
                    .descendingMap()
                    .values()
                    .stream()
                    .takeWhile(old::clashesWith)
                    .toList();
            if (clashing.stream().anyMatch(program -> program.name().equals(old.name()))) {
                replaced.add(old.id());
            } else if (!clashing.isEmpty() && !replaced.contains(old.id())) {
                throw overlap(
                        old,
                        clashing.get(0),
                        "The first is from the batch " + stored.batchId()
                                + ". To correct it, upload it again under its _id, or revert that batch.");
            }
        }
        List<Program> removed = Programs.delete(tx, replaced);
        Programs.insert(tx, batchId, programs, now);
        ScheduleMatcher.rematch(
                tx, Stream.concat(removed.stream(), programs.stream()).toList());
    }

    /** Removes the programs that still stand from this upload, and their events. */
    public static void revert(Tx tx, String batchId) {
        ScheduleMatcher.rematch(tx, Programs.deleteBatch(tx, batchId));
    }

    private static List<String> filter(Program program) {
        return List.of(program.filterPath(), program.filterValue());
    }

    private static BadInput overlap(Program first, Program second, String fix) {
        return new BadInput("The programs " + first.describe() + " and " + second.describe() + " overlap on \""
                + first.filterValue() + "\". " + fix);
    }
}
