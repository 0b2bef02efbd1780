package dev.usher.media;

import com.fasterxml.jackson.databind.JsonNode;
import dev.usher.json.BadInput;
import dev.usher.json.Fields;
import dev.usher.json.Json;
import dev.usher.xdm.FieldPath;
import dev.usher.xdm.Sha256;
import java.time.Instant;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads scheduled programs in XDM: a JSON array, or one object after another. */
public final class ScheduleFile {
    public static final int MAX_PROGRAMS = 20_000;
    private static final int MAX_NAME_LENGTH = 256;
    private static final int MAX_PROGRAM_CHARS = 16 * 1024;
    private static final String DETAILS = "mediaProgramDetails";

    private ScheduleFile() {}

    public static List<Program> read(byte[] file) {
        List<JsonNode> records = Json.parseRecords(file);
        if (records.isEmpty() || records.size() > MAX_PROGRAMS) {
            throw new BadInput(
                    "The file holds " + records.size() + " programs; it needs from 1 to " + MAX_PROGRAMS + ".");
        }
        if (records.stream().noneMatch(record -> record.has(DETAILS) || record.has("scheduleFilter"))) {
            throw new BadInput("The file is not a schedule: its records have no " + DETAILS
                    + ". Send attributes to /admin/v1/records.");
        }
        List<Program> programs = IntStream.range(0, records.size())
                .mapToObj(i -> program(Fields.of(records.get(i), "[" + i + "]")))
                .toList();
        Schedules.check(programs);
        return programs;
    }

    private static Program program(Fields record) {
        if (record.node().toString().length() > MAX_PROGRAM_CHARS) {
            throw new BadInput(
                    record.path(), "is larger than the limit of " + MAX_PROGRAM_CHARS / 1024 + " KB for a program");
        }
        Fields details = record.object(DETAILS);
        Instant start = details.instant("startTimestamp").truncatedTo(ChronoUnit.MILLIS);
        if (start.isBefore(Instant.EPOCH) || start.isAfter(Program.LAST_START)) {
            throw details.bad("startTimestamp", "must be in a year from 1970 to 9998");
        }
        checkDate(record);
        Fields filter = record.object("scheduleFilter");
        String path = FieldPath.parse(
                        filter.text("filterPath").strip().replaceFirst("^xdm\\.", ""), filter.pathOf("filterPath"))
                .toString();
        if (path.startsWith("mediaCollection.")) {
            throw filter.bad(
                    "filterPath", "must name a reported field: write mediaReporting in place of mediaCollection");
        }
        String value = Program.comparable(filter.text("filterValue", MAX_NAME_LENGTH));
        String id = record.has("_id")
                ? record.text("_id", MAX_NAME_LENGTH)
                : Sha256.hex(path + "\n" + value + "\n" + start).substring(0, 16);
        Details metadata =
                new Details(record.objectOrEmpty("defaultMetadata").node(), CustomMetadata.fromList(record), Map.of());
        return new Program(id, details.text("name", MAX_NAME_LENGTH), start, seconds(details), path, value, metadata);
    }

    /** Exports from a spreadsheet put numbers in quotes. */
    private static long seconds(Fields details) {
        String text = details.value("length").asText().strip();
        if (text.matches("\\d{1,9}")) {
            details.node().put("length", Long.parseLong(text));
        }
        return details.whole("length", 1, Programs.LONGEST.toSeconds());
    }

    /** Only the start says when a program is, but a date that is no date points to a broken export. */
    private static void checkDate(Fields record) {
        try {
            record.optionalText("scheduleDate").ifPresent(date -> LocalDate.parse(date.strip()));
        } catch (DateTimeParseException e) {
            throw record.bad("scheduleDate", "must be a date written as YYYY-MM-DD");
        }
    }
}
